//! One point of the grid of boosting.

#[derive(Debug, Clone, Copy)]
pub struct BoostSetting {
    pub rounds: usize,
    pub depth: usize,
    pub rate: f64,
    pub column_share: f64,
    pub least_hessian: f32,
    pub row_share: f64,
    /// At most 256.
    pub bins: usize,
    /// A row whose derivatives are smaller than this takes part only now and then, and counts for as much more
    /// (Ibragimov and Gusev 2019).
    pub slight: f64,
}
