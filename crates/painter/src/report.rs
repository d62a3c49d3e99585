//! What a painter found.

/// How a stream differed from the last, in commands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PaintReport {
    /// Those that are as they were.
    pub unchanged: usize,
    /// Those that differ only in their place, their transform or their order.
    pub moved: usize,
    /// Those that took the layer of a command that differed in more.
    pub changed: usize,
    /// Those that got a new layer.
    pub added: usize,
    /// Those of the last stream whose layers are gone.
    pub removed: usize,
}
