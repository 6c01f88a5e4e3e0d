//! Holding a run to a speed.

use std::num::NonZeroU64;
use std::time::{Duration, Instant};

/// A run that is further behind than this, after a sleep or a wait for input, does not hurry to catch up.
const SLACK: Duration = Duration::from_millis(3);

pub struct Pace {
    per_second: NonZeroU64,
    instructions: u64,
    due: Instant,
    /// When the stretch that is now running could start.
    resumed: Instant,
}

impl Pace {
    pub fn new(per_second: NonZeroU64, instructions: u64) -> Self {
        Self { per_second, instructions, due: Instant::now(), resumed: Instant::now() }
    }

    /// Instructions between pauses, for the run to look smooth.
    pub fn slice(per_second: NonZeroU64) -> u64 {
        (per_second.get() / 200).max(1)
    }

    /// How long to wait, now that the count is `instructions`.
    pub fn delay(&mut self, instructions: u64) -> Duration {
        let executed = instructions.saturating_sub(std::mem::replace(&mut self.instructions, instructions));
        let now = Instant::now();
        let start = self.due.max(self.resumed.checked_sub(SLACK).unwrap_or(self.resumed));
        self.due = start + Duration::from_secs_f64(executed as f64 / self.per_second.get() as f64);
        self.resumed = now.max(self.due);
        self.due.saturating_duration_since(now)
    }
}
