//! Paths cross the bridge as UTF-8, which names on a disk need not be: older systems wrote them in Latin-1.

use std::ffi::OsStr;
use std::path::PathBuf;

use encoding_rs::WINDOWS_1252;

/// A name or a path as text. Each part that is not UTF-8 is read as Western text.
pub fn shown(path: impl AsRef<OsStr>) -> String {
    let path = path.as_ref();
    if let Some(text) = path.to_str() {
        return text.to_owned();
    }
    shown_bytes(path.as_encoded_bytes())
}

pub fn shown_bytes(path: &[u8]) -> String {
    let part = |part| std::str::from_utf8(part).map_or_else(|_| WINDOWS_1252.decode(part).0, Into::into);
    path.split(|&byte| byte == b'/').map(part).collect::<Vec<_>>().join("/")
}

/// The path on the disk that is [`shown`] as this text.
#[cfg(unix)]
pub fn locate(path: &str) -> PathBuf {
    use std::os::unix::ffi::OsStrExt;

    let plain = PathBuf::from(path);
    if path.is_ascii() || plain.exists() {
        return plain;
    }
    let descend = |folder: PathBuf, part: &OsStr| {
        let western = folder.join(OsStr::from_bytes(&WINDOWS_1252.encode(&shown(part)).0));
        let plain = folder.join(part);
        if !plain.exists() && western.exists() { western } else { plain }
    };
    plain.iter().fold(PathBuf::new(), descend)
}

/// Windows' names are always Unicode.
#[cfg(not(unix))]
pub fn locate(path: &str) -> PathBuf {
    PathBuf::from(path)
}

/// The names in a path of any system, with `.` and `..` worked out.
pub fn segments(path: &str) -> Vec<&str> {
    let mut segments = Vec::new();
    for segment in path.split(['/', '\\']) {
        match segment {
            "" | "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    segments
}

pub fn absolute(path: &str) -> String {
    std::path::absolute(path).map_or_else(|_| path.to_owned(), shown)
}

/// A file's name without its extension, and without `.gz` after that.
pub fn stem(name: &str) -> &str {
    let name = without_gz(name);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

pub fn without_gz(name: &str) -> &str {
    name.rsplit_once('.').filter(|(_, last)| last.eq_ignore_ascii_case("gz")).map_or(name, |(rest, _)| rest)
}

pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_segments() {
        for path in ["a/b.txt", "./a//b.txt", "a\\b.txt", "../a/c/../b.txt/"] {
            assert_eq!(segments(path), ["a", "b.txt"]);
        }
        assert_eq!(["a.b.CSV.gz", "a.b.csv"].map(stem), ["a.b"; 2]);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_latin_1_name_is_found_again() {
        use std::os::unix::ffi::OsStrExt;

        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("é").join(OsStr::from_bytes(b"\xe9t\xe9"));
        std::fs::create_dir_all(&path).unwrap();
        assert!(shown(&path).ends_with("/é/été"));
        assert_eq!(locate(&format!("{}/new.csv", shown(&path))), path.join("new.csv"));
    }
}
