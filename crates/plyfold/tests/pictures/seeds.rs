//! Which seeds a random test plays.

use std::ops::Range;

/// Those that `PLYFOLD_SEEDS` names, or else the first few.
pub(crate) fn seeds(by_default: u64) -> Range<u64> {
    let Ok(asked) = std::env::var("PLYFOLD_SEEDS") else {
        return 0..by_default;
    };
    let number = |text: &str| {
        text.parse::<u64>()
            .expect("PLYFOLD_SEEDS is a number, or a range such as 0..500")
    };
    asked.split_once("..").map_or_else(
        || number(&asked)..number(&asked) + 1,
        |(start, end)| number(start)..number(end),
    )
}
