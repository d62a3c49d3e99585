//! How much more a captured file may hold and still be read.

use crate::{FileProblem, limits};

/// More than the bytes, or the values, of all that `save` puts around the parts.
const FRAMING: usize = 128;

pub(super) struct Room {
    bytes: usize,
    values: usize,
}

impl Default for Room {
    fn default() -> Self {
        Self {
            bytes: limits::SCENE_BYTES as usize - FRAMING,
            values: limits::VALUES - FRAMING,
        }
    }
}

impl Room {
    /// Gives back a part of the file if there is room for it and the separator after it.
    pub(super) fn take(&mut self, part: String) -> Result<String, FileProblem> {
        // Every value but the first follows one of these. Those inside strings only make the count
        // cautious.
        let values = 1 + part.bytes().filter(|byte| b"[{,:".contains(byte)).count();
        let too_many = || {
            FileProblem::Content(format!(
                "the file would have more than the limit of {} values",
                limits::VALUES
            ))
        };
        *self = Self {
            bytes: self
                .bytes
                .checked_sub(part.len() + 2)
                .ok_or(FileProblem::TooLarge(limits::SCENE_BYTES))?,
            values: self.values.checked_sub(values).ok_or_else(too_many)?,
        };
        Ok(part)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_part_that_would_pass_a_limit_is_refused() {
        let part = || r#"[{"a": [1, 2]}]"#.to_owned();
        for (mut room, cause) in [
            (
                Room {
                    bytes: 50,
                    values: 99,
                },
                "256 MiB",
            ),
            (
                Room {
                    bytes: 99,
                    values: 17,
                },
                "values",
            ),
        ] {
            assert_eq!(
                [room.take(part()).unwrap(), room.take(part()).unwrap()],
                [part(), part()]
            );
            assert!(room.take(part()).unwrap_err().to_string().ends_with(cause));
        }
    }
}
