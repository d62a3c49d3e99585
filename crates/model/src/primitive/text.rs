//! A run of glyphs.

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::{DVec2, dvec2};
use plyfold_tree::{Glyph, TextContent};
use smallvec::SmallVec;

use super::kind::Kind;
use crate::images::Images;
use crate::totals::{Totals, Traits};

/// A run is culled, and kept on the GPU, in phrases of this many glyphs.
const GLYPHS_IN_A_PHRASE: usize = 256;
/// Snapping, hinting and subpixel anti-aliasing move ink by up to a pixel. The model knows no
/// pixels, so it leaves this much of an em, and nothing is drawn beyond that.
const MARGIN: f64 = 1.0 / 8.0;

/// A [`TextContent`], and where its ink is. The glyphs are shared with the tree.
#[derive(Debug)]
#[non_exhaustive]
pub struct TextRun {
    /// All that the layer says of it.
    pub content: TextContent,
    /// Whether its baselines lie on whole pixels, because it is snapped.
    pub snaps: bool,
    bounds: Bounds,
    /// The box around each phrase.
    phrases: SmallVec<[Bounds; 1]>,
}

/// Neighbouring glyphs of a run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Phrase<'a> {
    /// Its place among those of the run.
    pub number: u32,
    /// The glyphs.
    pub glyphs: &'a [Glyph],
    /// The box around all that they draw, in the layer's space.
    pub bounds: Bounds,
}

impl TextRun {
    pub(super) fn new(content: &TextContent) -> Self {
        let phrases: SmallVec<_> = content.font.with_bounds(|in_ems| {
            let phrases = content.glyphs.chunks(GLYPHS_IN_A_PHRASE);
            phrases.map(|it| measure(content, it, in_ems)).collect()
        });
        Self {
            content: content.clone(),
            snaps: false,
            bounds: phrases.iter().copied().fold(Bounds::EMPTY, Bounds::union),
            phrases,
        }
    }

    /// From back to front.
    pub fn phrases(&self) -> impl DoubleEndedIterator<Item = Phrase<'_>> {
        let glyphs = self.content.glyphs.chunks(GLYPHS_IN_A_PHRASE);
        let both = glyphs.zip(&self.phrases).enumerate();
        both.map(|(number, (glyphs, &bounds))| Phrase {
            number: number as u32,
            glyphs,
            bounds,
        })
    }
}

fn measure(
    content: &TextContent,
    glyphs: &[Glyph],
    in_ems: &mut dyn FnMut(u32) -> Bounds,
) -> Bounds {
    let size = content.size;
    if size == 0.0 {
        return Bounds::EMPTY;
    }
    let ink = |glyph: &Glyph| {
        let (Bounds { min, max }, at) = (in_ems(glyph.id), dvec2(glyph.x.into(), glyph.y.into()));
        Bounds {
            min: at + min * size,
            max: at + max * size,
        }
    };
    let all = glyphs.iter().map(ink).fold(Bounds::EMPTY, Bounds::union);
    all.translated(content.origin.to_array().into())
        .inflated(DVec2::splat(MARGIN * size))
}

impl Kind for TextRun {
    fn bounds(&self) -> Bounds {
        self.bounds
    }

    fn totals(&self, _: &Images) -> Totals {
        let mut traits = Traits::NEEDS_WALK;
        // Neighbours share pixels, and the letters of some scripts overlap.
        let can_overlap = self.content.glyphs.len() > 1;
        traits.set(Traits::INDIVISIBLE, can_overlap || self.content.subpixel);
        traits.set(Traits::SUBPIXEL, self.content.subpixel);
        Totals::of_one(self.bounds, false, traits)
    }

    fn is_hit(&self, point: DVec2) -> bool {
        self.phrases.iter().any(|bounds| bounds.holds(point))
    }
}
