//! How much the tracker holds in memory, in the units of `limits.rs`.

use std::iter::Sum;
use std::ops::{Add, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Load {
    /// In receivers' tables.
    pub routes: usize,
    /// Responses and fragments that are remembered.
    pub updates: usize,
    /// The routes in those.
    pub copies: usize,
}

impl Add for Load {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            routes: self.routes + other.routes,
            updates: self.updates + other.updates,
            copies: self.copies + other.copies,
        }
    }
}

impl Sub for Load {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            routes: self.routes - other.routes,
            updates: self.updates - other.updates,
            copies: self.copies - other.copies,
        }
    }
}

impl Sum for Load {
    fn sum<I: Iterator<Item = Self>>(loads: I) -> Self {
        loads.fold(Self::default(), Add::add)
    }
}
