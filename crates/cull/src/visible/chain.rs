//! Linked lists in one vector.

/// Lists that share their tails, as the descendants of a layer share what is above it.
#[derive(Debug)]
pub struct Chains<T>(Vec<(T, Chain)>);

/// One list of a [`Chains`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chain {
    head: u32,
    len: u32,
}

impl Chain {
    /// The list of nothing.
    pub const EMPTY: Self = Self { head: 0, len: 0 };

    /// How many values it has.
    #[inline]
    pub fn len(self) -> usize {
        self.len as usize
    }

    /// Whether it has none.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }
}

impl<T> Default for Chains<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Chains<T> {
    /// The values of `chain`, the last one pushed first.
    pub fn iter(&self, chain: Chain) -> impl Iterator<Item = &T> {
        std::iter::successors(self.split(chain), |&(_, tail)| self.split(tail))
            .map(|(value, _)| value)
    }

    pub(crate) fn split(&self, chain: Chain) -> Option<(&T, Chain)> {
        let (value, tail) = self
            .0
            .get(chain.head as usize)
            .filter(|_| !chain.is_empty())?;
        Some((value, *tail))
    }

    pub(crate) fn push(&mut self, value: T, tail: Chain) -> Chain {
        self.0.push((value, tail));
        Chain {
            head: self.0.len() as u32 - 1,
            len: tail.len + 1,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }
}
