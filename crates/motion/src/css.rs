//! The little of CSS's syntax that easings and transform lists need: calls, and numbers with units.

/// Why a text is no easing function, or no transform list.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SyntaxError(pub(crate) String);

/// `name(arguments)`, in lower case.
pub(crate) struct Call<'a> {
    pub(crate) name: &'a str,
    pub(crate) arguments: Vec<&'a str>,
}

/// Units, each with what one of it is worth. The first is what messages ask for.
pub(crate) type Units = &'static [(&'static str, f64)];

pub(crate) const PLAIN: Units = &[("", 1.0)];
pub(crate) const FACTOR: Units = &[("", 1.0), ("%", 0.01)];
pub(crate) const PERCENT: Units = &[("%", 0.01)];
pub(crate) const PIXELS: Units = &[("px", 1.0), ("", 1.0)];
pub(crate) const DEGREES: Units = &[
    ("deg", 1.0),
    ("", 1.0),
    ("turn", 360.0),
    ("grad", 0.9),
    ("rad", 180.0 / std::f64::consts::PI),
];

impl<'a> Call<'a> {
    /// The call at the start of `text`, and what follows it.
    pub(crate) fn split_off(text: &'a str) -> Result<(Self, &'a str), SyntaxError> {
        let parts = text.split_once('(').and_then(|(name, rest)| {
            let (arguments, rest) = rest.split_once(')')?;
            Some((name, arguments, rest))
        });
        let (name, arguments, rest) = parts
            .ok_or_else(|| SyntaxError(format!("`{}` is no `function(…)`", shortened(text))))?;
        let call = Self {
            name: name.trim(),
            arguments: arguments.split(',').map(str::trim).collect(),
        };
        Ok((call, rest.trim_start()))
    }

    /// Its arguments, of which the first `fewest` must be there.
    pub(crate) fn numbers<const N: usize>(
        &self,
        fewest: usize,
        units: [Units; N],
    ) -> Result<[Option<f64>; N], SyntaxError> {
        let count = self.arguments.len();
        if !(fewest..=N).contains(&count) {
            let wanted = match N {
                1 => "1 number".to_owned(),
                _ if fewest == N => format!("{N} numbers"),
                _ => format!("{fewest} or {N} numbers"),
            };
            return Err(self.fault(format!("takes {wanted} between commas, not {count}")));
        }
        let mut numbers = [None; N];
        for ((number, text), units) in numbers.iter_mut().zip(&self.arguments).zip(units) {
            *number = Some(self.number(text, units)?);
        }
        Ok(numbers)
    }

    /// Exactly `N` arguments.
    pub(crate) fn all<const N: usize>(&self, units: [Units; N]) -> Result<[f64; N], SyntaxError> {
        Ok(self.numbers(N, units)?.map(Option::unwrap_or_default))
    }

    pub(crate) fn number(&self, text: &str, units: Units) -> Result<f64, SyntaxError> {
        let in_unit = |&(unit, worth): &(&str, f64)| {
            let number: f64 = text.strip_suffix(unit)?.parse().ok()?;
            Some(number * worth).filter(|it| it.is_finite())
        };
        units.iter().find_map(in_unit).ok_or_else(|| {
            let (unit, text) = (units[0].0, shortened(text));
            self.fault(format!("needs a number such as `10{unit}`, not `{text}`"))
        })
    }

    pub(crate) fn fault(&self, cause: impl std::fmt::Display) -> SyntaxError {
        SyntaxError(format!("`{}()` {cause}", shortened(self.name)))
    }
}

/// Enough of a text to find it again.
pub(crate) fn shortened(text: &str) -> String {
    const LONGEST: usize = 32;
    let start: String = text.chars().take(LONGEST).collect();
    let ellipsis = if start.len() < text.len() { "…" } else { "" };
    format!("{}{ellipsis}", start.escape_debug())
}
