//! Why a stream is not painted.

use plyfold_tree::TreeError;

/// Why a stream is not painted. The tree and the stream are as they were.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PaintError {
    /// The tree refuses a layer.
    #[error("command {command}: {cause}")]
    #[non_exhaustive]
    Refused {
        /// Its place in the stream, from 0.
        command: usize,
        /// What is wrong with it.
        cause: TreeError,
    },
    /// There was a `pop` too many.
    #[error("the `pop` after {commands} commands has no `push`")]
    #[non_exhaustive]
    PopWithoutPush {
        /// How many commands came before it.
        commands: usize,
    },
    /// A `push` was never ended.
    #[error("command {command} is a `push` without a `pop`")]
    #[non_exhaustive]
    PushWithoutPop {
        /// Its place in the stream, from 0.
        command: usize,
    },
    /// The layer to paint in is not in this tree.
    #[error(transparent)]
    Tree(#[from] TreeError),
}
