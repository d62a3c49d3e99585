//! Tells a size that a zoom passes through from one that stays.
//!
//! Rasters pay only if later frames use them too. A font that gains a size just after it gained
//! another is taken to be zooming, and that size is *passing* unless it comes again.

use rustc_hash::FxHashMap;

/// A zoom brings a new size at least once in this many drawn frames.
const FRAMES_BETWEEN_STEPS: u64 = 4;
/// A size is forgotten after this many drawn frames without use.
const PATIENCE: u64 = 240;

#[derive(Default)]
pub(crate) struct Sizes {
    /// By font, and by the bits of the em.
    known: FxHashMap<(u64, u32), Size>,
    /// By font.
    gains: FxHashMap<u64, Gain>,
}

struct Size {
    used_in: u64,
    /// The frame in which it was new, if it is passing then.
    passing_in: Option<u64>,
}

/// The last frame in which a font gained sizes.
struct Gain {
    frame: u64,
    followed_another: bool,
}

impl Sizes {
    pub(crate) fn is_passing(&mut self, font: u64, em: u32, frame: u64) -> bool {
        let size = self.known.entry((font, em)).or_insert_with(|| {
            let gain = self.gains.entry(font).or_insert(Gain {
                frame,
                followed_another: false,
            });
            if gain.frame != frame {
                gain.followed_another = frame - gain.frame <= FRAMES_BETWEEN_STEPS;
                gain.frame = frame;
            }
            Size {
                used_in: frame,
                passing_in: gain.followed_another.then_some(frame),
            }
        });
        // A zoom that goes back and forth meets each of its sizes again, but not at once.
        if frame - size.used_in > FRAMES_BETWEEN_STEPS && size.passing_in == Some(size.used_in) {
            size.passing_in = Some(frame);
            let followed_another = true;
            self.gains.insert(
                font,
                Gain {
                    frame,
                    followed_another,
                },
            );
        }
        size.used_in = frame;
        size.passing_in == Some(frame)
    }

    pub(crate) fn finish_frame(&mut self, frame: u64) {
        if frame.is_multiple_of(PATIENCE / 4) {
            self.known.retain(|_, size| frame - size.used_in < PATIENCE);
            self.gains.retain(|_, gain| frame - gain.frame < PATIENCE);
        }
    }
}
