//! The fill or the stroke of a path, without its colour.

use std::f64::consts::SQRT_2;
use std::hash::{Hash, Hasher};

use plyfold_geometry::Bounds;
use plyfold_geometry::glam::DVec2;
use plyfold_tree::{Dashes, FillRule, LineCap, LineJoin, Path, PathContent};

/// An area of the plane. Shapes compare by value, and clones are cheap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub(crate) path: Path,
    pub(crate) area: Area,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Area {
    Inside(FillRule),
    Line(Pen),
}

/// All that decides where a stroke lies.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pen {
    /// Half of the line's width.
    pub(crate) radius: f64,
    pub(crate) cap: LineCap,
    pub(crate) join: LineJoin,
    pub(crate) miter_limit: f64,
    pub(crate) dashes: Option<Dashes>,
}

// A tree refuses numbers that are not finite.
impl Eq for Pen {}

impl Hash for Pen {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        // Adding zero takes the sign from a negative one.
        let mut add = |number: f64| (number + 0.0).to_bits().hash(hasher);
        add(self.radius);
        add(self.miter_limit);
        if let Some(dashes) = &self.dashes {
            add(dashes.offset());
            dashes.lengths().iter().copied().for_each(add);
        }
        (self.cap, self.join).hash(hasher);
    }
}

impl Pen {
    /// How far from its path it can draw.
    pub(crate) fn reach(&self) -> f64 {
        self.radius * radii_reached(self.cap, self.join, self.miter_limit)
    }
}

#[inline]
fn radii_reached(cap: LineCap, join: LineJoin, miter_limit: f64) -> f64 {
    let of_caps = match cap {
        LineCap::Square => SQRT_2,
        _ => 1.0,
    };
    let of_joins = match join {
        LineJoin::Miter => miter_limit,
        _ => 1.0,
    };
    of_caps.max(of_joins)
}

impl Shape {
    /// The inside of a path.
    pub fn inside(path: &Path, rule: FillRule) -> Self {
        Self {
            path: path.clone(),
            area: Area::Inside(rule),
        }
    }

    /// What a layer fills, if anything.
    pub fn fill_of(content: &PathContent) -> Option<Self> {
        let is_filled = content.fill.is_some() || content.fill_gradient.is_some();
        is_filled.then(|| Self::inside(&content.path, content.fill_rule))
    }

    /// What a layer strokes, if anything.
    pub fn stroke_of(content: &PathContent) -> Option<Self> {
        let stroke = content.stroke.filter(|stroke| stroke.width > 0.0)?;
        let pen = Pen {
            radius: stroke.width / 2.0,
            cap: stroke.cap,
            join: stroke.join,
            miter_limit: stroke.miter_limit,
            dashes: content.dashes.clone(),
        };
        Some(Self {
            path: content.path.clone(),
            area: Area::Line(pen),
        })
    }

    /// A box around both shapes of a layer.
    #[inline]
    pub fn bounds_of(content: &PathContent) -> Bounds {
        let reach = content.stroke.map_or(0.0, |it| {
            it.width / 2.0 * radii_reached(it.cap, it.join, it.miter_limit)
        });
        content.path.bounds().inflated(DVec2::splat(reach))
    }

    /// A box around it.
    pub fn bounds(&self) -> Bounds {
        match &self.area {
            Area::Inside(_) => self.path.bounds(),
            Area::Line(pen) => self.path.bounds().inflated(DVec2::splat(pen.reach())),
        }
    }

    /// The rule by which its outline holds it.
    pub(crate) fn rule(&self) -> FillRule {
        match self.area {
            Area::Inside(rule) => rule,
            Area::Line(_) => FillRule::NonZero,
        }
    }
}
