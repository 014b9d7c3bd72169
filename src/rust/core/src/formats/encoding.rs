//! Tells the encoding of a text from its bytes.

use std::borrow::Cow;
use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, ISO_8859_2, ISO_8859_4, ISO_8859_13, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254,
    WINDOWS_1257, WINDOWS_1258,
};

use super::excerpt::count_of;
use crate::runtime::{Result, Task, ensure};

/// The detector sees at most this many of the lines that are not ASCII, and this many bytes of each.
const SAMPLED_LINES: usize = 500;
const SAMPLED_BYTES: usize = 2000;
/// With fewer bytes than this in distinct words, code pages of other scripts are easily mistaken for one another.
const TELLING_BYTES: usize = 40;
const ADVICE: &str = "if names or labels look wrong, save the file as \"CSV UTF-8\" or as an .xlsx workbook";

/// Text with line feeds only.
#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    pub guess: Option<Guess>,
}

/// What to say of an encoding that the file does not declare, wherever its words are used.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Guess {
    message: String,
    is_sure: bool,
}

impl Guess {
    pub fn say(&self, path: &str, task: &Task) {
        if self.is_sure { task.note_of_file(path, &self.message) } else { task.warn_of_file(path, &self.message) }
    }
}

pub fn decode(bytes: &[u8]) -> Result<Decoded> {
    let declared = Encoding::for_bom(bytes).or(match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, 0, 1..=127, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    let (text, guess) = match declared {
        Some((encoding, mark)) if encoding == UTF_8 => undeclared(&bytes[mark..], true),
        Some((encoding, mark)) => {
            let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
            ensure!(!is_damaged, "it is not valid {} text, so it may be truncated", encoding.name());
            (text, None)
        }
        None => undeclared(bytes, false),
    };
    // DOS ended a file with Ctrl-Z.
    let text = text.trim_end_matches(['\x1a', '\0']);
    ensure!(!text.contains('\0'), "it holds binary data, where text was expected");
    let text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() };
    Ok(Decoded { text, guess })
}

fn undeclared(bytes: &[u8], is_marked_utf8: bool) -> (Cow<'_, str>, Option<Guess>) {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return (text.into(), None);
    }
    let beyond_ascii = |text: &str| text.chars().filter(|character| !character.is_ascii()).count();
    let sound: usize = bytes.utf8_chunks().map(|chunk| beyond_ascii(chunk.valid())).sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if is_marked_utf8 || sound >= stray {
        let pieces = bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]);
        let message = format!("its encoding is UTF-8 but for {}, taken for Western; {ADVICE}", count_of(stray, "byte"));
        return (pieces.collect::<String>().into(), Some(Guess { message, is_sure: false }));
    }
    let (encoding, is_sure) = code_page(&sample(bytes));
    let (text, is_damaged) = encoding.decode_without_bom_handling(bytes);
    let is_sure = is_sure && !is_damaged;
    let message = if is_sure {
        format!("its encoding was taken for {}", encoding.name())
    } else {
        format!("its encoding is unclear, and was taken for {}; {ADVICE}", encoding.name())
    };
    (text, Some(Guess { message, is_sure }))
}

fn western(bytes: &[u8]) -> Cow<'_, str> {
    WINDOWS_1252.decode_without_bom_handling(bytes).0
}

/// The lines that are not ASCII. A long one is cut at a byte that is no part of a character in any code page.
fn sample(bytes: &[u8]) -> Vec<u8> {
    let mut sample = Vec::new();
    for line in bytes.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_ascii()).take(SAMPLED_LINES) {
        let first = line.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
        let line = &line[first.saturating_sub(SAMPLED_BYTES)..];
        let end = line.iter().skip(2 * SAMPLED_BYTES).position(|&byte| byte < b'0');
        sample.extend(&line[..end.map_or(line.len(), |end| 2 * SAMPLED_BYTES + end)]);
        sample.push(b'\n');
    }
    sample
}

/// The likeliest code page, and whether it is sure.
fn code_page(sample: &[u8]) -> (&'static Encoding, bool) {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    let detected = detector.guess(None, Utf8Detection::Deny);
    let words: BTreeSet<&[u8]> = sample.split(|&byte| byte < b'@').filter(|word| !word.is_ascii()).collect();
    if !words.iter().all(|word| looks_latin(word)) {
        let evidence = words.iter().copied().flatten().filter(|byte| !byte.is_ascii()).count();
        return (detected, detected != WINDOWS_1252 && evidence >= TELLING_BYTES);
    }

    // The detector is made for pages of prose. On a few accents the commonest code page is the better bet.
    let latin = [WINDOWS_1250, WINDOWS_1254, WINDOWS_1257, WINDOWS_1258, ISO_8859_2, ISO_8859_4, ISO_8859_13];
    let is_rival = latin.contains(&detected) && detected.decode_without_bom_handling(sample).0 != western(sample);
    let reads_oddly = words.iter().any(|word| is_odd_word(&western(word)));
    (if is_rival && reads_oddly { detected } else { WINDOWS_1252 }, !is_rival && !reads_oddly)
}

/// Accents and symbols stand alone or among plain letters, whereas other scripts have whole words beyond ASCII.
fn looks_latin(word: &[u8]) -> bool {
    let longest_run = word.split(u8::is_ascii).map(<[u8]>::len).max().unwrap_or(0);
    let plain = word.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    word.len() == 1 || (longest_run <= 3 && 3 * plain >= word.len())
}

/// Whether a word has a character where Western languages have none of its kind.
fn is_odd_word(word: &str) -> bool {
    let letters: Vec<char> = word.chars().collect();
    let is_intruder = |c: char| !c.is_ascii() && !c.is_lowercase() && !"’–—´\u{a0}".contains(c);
    let interrupts = |three: &[char]| three[0].is_lowercase() && is_intruder(three[1]) && three[2].is_lowercase();
    word.contains(|c: char| c.is_control() || "ýþð".contains(c)) || letters.windows(3).any(interrupts)
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251};

    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let forms = [
            b"\xef\xbb\xbfab\xc2\xb5\r\n1".to_vec(),
            b"ab\xb5\r1\x1a".to_vec(),
            utf16("\u{feff}abµ\n1", u16::to_be_bytes),
            utf16("abµ\r\n1", u16::to_le_bytes),
        ];
        forms.iter().for_each(|bytes| assert_eq!(decode(bytes).unwrap().text, "abµ\n1"));
        assert!(decode(b"\xff\xfea").is_err() && decode(b"a\0\0\x01").is_err());
    }

    #[test]
    fn code_pages_are_told_apart() {
        let sheets = [
            (WINDOWS_1251, "устойчивый", "чувствительный"),
            (GBK, "大肠埃希菌", "金黄色葡萄球菌"),
            (BIG5, "大腸桿菌", "金黃色葡萄球菌"),
            (SHIFT_JIS, "大腸菌", "黄色ブドウ球菌"),
            (EUC_KR, "대장균", "황색포도상구균"),
            (WINDOWS_1250, "oporny", "wrażliwy"),
            (WINDOWS_1254, "dirençli", "duyarlı"),
            (WINDOWS_1252, "résistant", "sensible à tout"),
            (WINDOWS_1252, "8 µg/ml", "37 °C, Crohn’s"),
        ];
        for (encoding, first, second) in sheets {
            let text = format!("name,class\ns1,{first}\ns2,{first}\ns3,{second}\ns4,{second}\n");
            let decoded = decode(&encoding.encode(&text).0).unwrap();
            assert_eq!(decoded.text, text);
            assert!(decoded.guess.unwrap().message.contains("encoding"));
        }
    }

    #[test]
    fn a_stray_byte_spoils_no_other_word() {
        let decoded = decode(&["résistant,5 ".as_bytes(), b"\xb5g"].concat()).unwrap();
        assert_eq!(decoded.text, "résistant,5 µg");
        assert!(!decoded.guess.unwrap().is_sure);
    }
}
