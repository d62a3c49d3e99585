//! The time of a tree that several hosts show, each with a clock of its own.
//!
//! One host alone just passes its time on. With more, a host that finds the time changed by another
//! only notes how far its own clock is from that. So whichever host draws keeps the time going, and
//! it never jumps.

use smallvec::SmallVec;

use crate::TreeId;

/// A host that is forgotten only has to note the difference again.
const MOST_HOSTS: usize = 8;

#[derive(Debug, Default)]
pub(crate) struct Timekeepers(SmallVec<[Keeper; 1]>);

#[derive(Debug)]
struct Keeper {
    host: TreeId,
    /// The tree's time less the host's.
    offset: f64,
    /// The tree's time as the host left it.
    left_at: f64,
}

impl Timekeepers {
    /// The time to give a tree whose own is `now`, if `host` is to give it any.
    pub(crate) fn next(&mut self, host: TreeId, host_time: f64, now: f64) -> Option<f64> {
        let index = self.0.iter().position(|it| it.host == host);
        let known = index.map(|index| self.0.remove(index));
        let offset = match known {
            _ if self.0.is_empty() => Some(0.0),
            Some(keeper) if keeper.left_at == now => Some(keeper.offset),
            _ => None,
        };
        let next = offset.map(|offset| host_time + offset);
        if self.0.len() == MOST_HOSTS {
            self.0.remove(0);
        }
        self.0.push(Keeper {
            host,
            offset: offset.unwrap_or(now - host_time),
            left_at: next.unwrap_or(now),
        });
        next
    }
}
