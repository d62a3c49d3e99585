//! The dock, whose icons swell under the pointer.

use plyfold::animation::{Animation, Spring, TransformList};
use plyfold::{Color, Layer, LayerId, Point, RasterScale, RoundedRect, Size, Transform, rect};

use crate::art::{ACCENTS, diagonal, white};
use crate::canvas::square;
use crate::{Canvas, Face, Result, Style};

const SYMBOLS: [char; 7] = ['🎵', '📁', '💡', '🌿', '🌍', '🚀', '🎨'];
const WIDTH: f64 = 12.0 + 60.0 * SYMBOLS.len() as f64;
/// Half the side of an icon.
const RADIUS: f64 = 24.0;

#[derive(Default)]
pub(super) struct Dock {
    icons: Vec<LayerId>,
    swollen: Option<usize>,
}

/// The middle of an icon, on a desktop of this size.
pub(super) fn center_of(icon: usize, room: Size) -> Point {
    Point::new(
        (room.width - WIDTH) / 2.0 + 36.0 + 60.0 * icon as f64,
        room.height - 46.0,
    )
}

pub(super) fn icon_at(point: Point, room: Size) -> Option<usize> {
    (0..SYMBOLS.len()).find(|&icon| square(center_of(icon, room), RADIUS).contains(point))
}

impl Dock {
    pub(super) fn new(canvas: &mut Canvas) -> Result<Self> {
        let room = canvas.size();
        let dock = canvas.add(
            canvas.base(),
            Layer::group().with_name("dock").with_snap(true),
        )?;
        let shelf = rect((room.width - WIDTH) / 2.0, room.height - 80.0, WIDTH, 68.0);
        canvas.glass(dock, RoundedRect::new(shelf, 20.0), white(46))?;
        let mut icons = Vec::new();
        for (index, symbol) in SYMBOLS.into_iter().enumerate() {
            let center = center_of(index, room);
            let icon = Layer::group().with_transform(Transform::translate(center.x, center.y));
            let icon = canvas.add(dock, icon.with_raster_scale(RasterScale::Auto))?;
            let tile = square(Point::zero(), RADIUS);
            let fill = diagonal(tile, &[ACCENTS[index], ACCENTS[(index + 6) % 7]]);
            canvas.plate(icon, RoundedRect::new(tile, 12.0), fill)?;
            let style = Style::new(Face::Emoji, 26.0, Color::rgba(24, 16, 56, 220));
            canvas.icon(icon, Point::zero(), style, symbol)?;
            icons.push(icon);
        }
        Ok(Self {
            icons,
            swollen: None,
        })
    }

    /// A spring turns round smoothly, however quickly the pointer passes.
    pub(super) fn swell(&mut self, canvas: &mut Canvas, icon: Option<usize>) -> Result {
        let before = std::mem::replace(&mut self.swollen, icon);
        for (index, scale) in [(before, 1.0), (icon, 1.25)] {
            if let Some(index) = index.filter(|_| before != icon) {
                let center = center_of(index, canvas.size());
                let lifted = center.y - 1.5 * RADIUS * (scale - 1.0);
                let target = TransformList::new()
                    .translate(center.x, lifted)
                    .scale(scale, scale);
                let pull = Animation::spring(target, Spring::new(0.3, 0.6));
                canvas.tree.animate(self.icons[index], pull)?;
            }
        }
        Ok(())
    }
}
