//! More images than show at once. Under a small texture budget, each scene asks another question of
//! what is evicted.

use plyfold::{ImageContent, ImageId, Layer, LayerId, Rect, Size, Transform, Tree, Vector};

use super::parts::{Grid, PHOTO, Stage};
use crate::error::Result;
use crate::generated::Generated;

/// A place for a photo, with a gap to the next.
const CELL: Size = Size::new(PHOTO + 2.0, PHOTO + 2.0);

fn area_at(corner: Vector) -> Rect {
    Rect::from_size(Size::splat(PHOTO)).translate(corner)
}

/// What left last is needed first.
pub(super) fn grid(mut stage: Stage) -> Result<Generated> {
    /// The frame in which the scroll turns back.
    const TURN: usize = 30;
    let (photos, album) = (stage.photos()?, stage.group("album")?);
    let grid = Grid::across(stage.size.width, CELL);
    for (index, &photo) in photos.iter().enumerate() {
        stage.add_to(album, Layer::image(photo, area_at(grid.corner(index))))?;
    }
    let reach = (grid.corner(stage.count - 1).y + PHOTO - stage.size.height).max(0.0);
    stage.script(move |tree, frame| {
        let share = 1.0 - frame.abs_diff(TURN) as f64 / TURN as f64;
        Ok(tree.set_transform(album, Transform::translate(0.0, -(share * reach).round()))?)
    })
}

/// A layer that shows one photo after another.
struct Slot {
    layer: LayerId,
    area: Rect,
}

impl Slot {
    /// Empty ones that fill the output.
    fn all(stage: &mut Stage) -> Result<Vec<Self>> {
        let grid = Grid::across(stage.size.width, CELL);
        let rows = ((stage.size.height / CELL.height).ceil() as usize).max(1);
        let slot = |index| {
            Ok(Self {
                layer: stage.add(Layer::group())?,
                area: area_at(grid.corner(index)),
            })
        };
        (0..rows * grid.columns).map(slot).collect()
    }

    fn show(&self, tree: &mut Tree, photo: ImageId) -> Result {
        Ok(tree.set_content(self.layer, ImageContent::new(photo, self.area))?)
    }
}

/// What left first is needed first: the worst case for evicting the least recently used.
pub(super) fn slideshow(mut stage: Stage) -> Result<Generated> {
    const FRAMES_OF_A_PAGE: usize = 3;
    let (photos, slots) = (stage.photos()?, Slot::all(&mut stage)?);
    let mut photos = photos.into_iter().cycle();
    let mut turn_page = move |tree: &mut Tree, frame: usize| {
        if frame.is_multiple_of(FRAMES_OF_A_PAGE) {
            for (slot, photo) in slots.iter().zip(&mut photos) {
                slot.show(tree, photo)?;
            }
        }
        Ok(())
    };
    turn_page(&mut stage.tree, 0)?;
    stage.script(turn_page)
}

/// What was needed often is needed again.
pub(super) fn wall(mut stage: Stage) -> Result<Generated> {
    let (photos, slots) = (stage.photos()?, Slot::all(&mut stage)?);
    let mut dice = stage.dice.split();
    let mut shuffle = move |tree: &mut Tree, frame: usize| {
        for (index, slot) in slots.iter().enumerate() {
            if frame == 0 || (frame + index).is_multiple_of(2) {
                // The first eighth of the photos get half of the showings.
                let share = dice.share();
                let rank = share * share * share * photos.len() as f64;
                slot.show(tree, photos[rank as usize])?;
            }
        }
        Ok(())
    };
    shuffle(&mut stage.tree, 0)?;
    stage.script(shuffle)
}
