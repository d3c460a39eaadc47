//! What is measured.

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

impl Cost {
    /// Returns the median time and the median memory, which may be those of different runs.
    pub fn median(costs: &[Cost]) -> Cost {
        let seconds: Vec<f64> = costs.iter().map(|it| it.seconds).collect();
        let megabytes: Vec<f64> = costs.iter().map(|it| it.megabytes).collect();
        Cost { seconds: median(&seconds), megabytes: median(&megabytes) }
    }
}

pub fn median(values: &[f64]) -> f64 {
    percentile(values, 50)
}

pub fn percentile(values: &[f64], percent: usize) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() * percent).div_ceil(100) - 1]
}
