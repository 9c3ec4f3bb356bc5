//! The scale of one side of a plot.

/// An axis from one round value to another. Its ticks are the multiples of `step`.
pub(super) struct Axis {
    first_tick: i64,
    last_tick: i64,
    step: f64,
    /// The coordinates of its ends in the picture.
    start: f64,
    end: f64,
}

/// The least of 1, 2 and 5 times a power of ten that is at least this.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    let mut steps = [power, 2.0 * power, 5.0 * power].into_iter();
    steps.find(|step| *step >= least).unwrap_or(10.0 * power)
}

impl Axis {
    pub fn new(values: impl Iterator<Item = f64> + Clone, start: f64, end: f64) -> Axis {
        let low = values.clone().reduce(f64::min).unwrap_or(0.0);
        let high = values.reduce(f64::max).unwrap_or(1.0);
        let is_flat = high - low < 1e-6;
        let step = round_step(if is_flat { 0.1 } else { (high - low) / 8.0 });
        let first_tick = (low / step + 1e-9).floor() as i64;
        let last_tick = (high / step - 1e-9).ceil() as i64;
        Axis {
            first_tick,
            last_tick: last_tick.max(first_tick + 1),
            step,
            start,
            end,
        }
    }

    pub fn coordinate(&self, value: f64) -> f64 {
        let (first, last) = (self.first_tick as f64, self.last_tick as f64);
        let share = (value / self.step - first) / (last - first);
        self.start + share * (self.end - self.start)
    }

    /// Each tick's coordinate and label.
    pub fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let places = (-self.step.log10() - 1e-9).ceil().max(0.0) as usize;
        (self.first_tick..=self.last_tick).map(move |tick| {
            let value = tick as f64 * self.step;
            (self.coordinate(value), format!("{value:.places$}"))
        })
    }
}
