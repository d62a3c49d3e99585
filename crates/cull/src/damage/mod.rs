//! Damage: the pixels of a view that differ from what it holds.
//!
//! After each commit, a [`Search`] runs once for the output, and once for each kept view whose layer
//! changed. Each run works in the pixels of its own view.
//!
//! | Module | Knows |
//! | --- | --- |
//! | `search` | the way down through changed layers, and up again |
//! | `found` | the changed rectangles, and what each effect does to them |
//! | `readers` | the backdrop filters that a change may be behind |

mod found;
mod readers;
mod search;

pub(crate) use self::readers::{Disturbance, for_each_filtered_area};
pub(crate) use self::search::{Part, Search, SearchMemory};
