//! From the LC-MS features of a library of fractions to the compounds that best explain its bioactivity
//! (Kirkpatrick et al. 2017).

pub mod consolidate;
pub mod filter;
pub mod rank;
pub mod simulate;
pub mod stability;

/// A name for each compound: its m/z to four decimals, aligned to the right, and its charge.
pub fn labels(mz: &[f64], charge: &[f64]) -> Vec<String> {
    let (least, greatest) = crate::numeric::vector::range(mz.iter().copied());
    let width = format!("{least:.4}").len().max(format!("{greatest:.4}").len());
    mz.iter().zip(charge).map(|(mz, charge)| format!("{mz:>width$.4}/{charge}")).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn labels_are_aligned() {
        assert_eq!(super::labels(&[412.55749, 1047.5], &[6.0, 10.0]), [" 412.5575/6", "1047.5000/10"]);
    }
}
