//! The capture's clock.

use std::fmt;
use std::time::Duration;

/// When a packet was captured, in nanoseconds since the Unix epoch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Time(pub(crate) i64);

impl Time {
    /// Nanoseconds from `earlier` to this time. Negative where the clock stepped back.
    pub(crate) fn nanos_since(self, earlier: Time) -> i64 {
        self.0.saturating_sub(earlier.0)
    }

    /// The time that passed since `earlier`, or zero where the clock stepped back.
    pub(crate) fn since(self, earlier: Time) -> Duration {
        Duration::from_nanos(self.nanos_since(earlier).max(0).unsigned_abs())
    }

    pub(crate) fn after(self, span: Duration) -> Time {
        Time(self.0.saturating_add(span.as_nanos().try_into().unwrap_or(i64::MAX)))
    }

    pub(crate) fn timestamp(self) -> jiff::Timestamp {
        // Every i64 count of nanoseconds lies inside jiff's range.
        jiff::Timestamp::from_nanosecond(i128::from(self.0)).unwrap_or_default()
    }
}

/// RFC 3339 in UTC, always with nine decimals so that the text sorts as the times do.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.9}", self.timestamp())
    }
}
