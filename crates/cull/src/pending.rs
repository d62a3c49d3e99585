//! The rectangles that changed since the last frame, and how they become its damage.

use plyfold_geometry::{PixelRect, Region};

use crate::DamagePolicy;
use crate::cover::Cover;

/// If commits leave a policy more rectangles than this before a frame comes, they are merged in the
/// default way. That bounds their memory.
const MOST_WAITING: usize = 1 << 16;

#[derive(Default)]
pub(crate) struct PendingDamage {
    cover: Cover,
    policy: Option<Box<dyn DamagePolicy>>,
    /// With a policy: the rectangles as they came, and its answer.
    changed: Vec<PixelRect>,
    answer: Vec<PixelRect>,
}

impl PendingDamage {
    pub(crate) fn new(policy: Option<Box<dyn DamagePolicy>>) -> Self {
        Self {
            policy,
            ..Self::default()
        }
    }

    pub(crate) fn extend(&mut self, rects: impl Iterator<Item = PixelRect>) {
        if self.policy.is_none() {
            self.cover.extend(rects);
            return self.cover.compact();
        }
        if self.changed.len() > MOST_WAITING {
            self.cover.extend(self.changed.drain(..));
            self.cover.compact();
            self.changed.extend(self.cover.drain());
        }
        self.changed.extend(rects);
    }

    /// Makes `region` all of the output, and starts anew.
    pub(crate) fn take_all(&mut self, output: PixelRect, region: &mut Region) {
        self.cover.drain().for_each(drop);
        self.changed.clear();
        region.clear();
        region.add(output);
    }

    /// Makes `region` cover all that was added, and starts anew.
    pub(crate) fn take(&mut self, output: PixelRect, is_fine: bool, region: &mut Region) {
        let Some(policy) = &mut self.policy else {
            return self.cover.take_within(output, is_fine, region);
        };
        region.clear();
        if self.changed.is_empty() {
            return;
        }
        policy.merge(&self.changed, output, &mut self.answer);
        for rect in self.answer.drain(..).chain(self.changed.drain(..)) {
            let inside = rect.intersection(&output).unwrap_or_default();
            if !region.contains(&inside) {
                region.add(inside);
            }
        }
    }
}
