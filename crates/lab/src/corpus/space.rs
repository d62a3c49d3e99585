//! Layers in 3D.

use plyfold::{Color, Layer, LayerId, Rect, Size, Transform, Tree};

use super::parts::{Stage, rounded, translation, turn};
use crate::error::Result;
use crate::generated::Generated;

/// Adds a 3D context whose origin is the middle of the output.
fn camera(stage: &mut Stage) -> Result<LayerId> {
    stage.tree.set_background(Color::hex(0x151a38));
    let lens = Transform::perspective(1.2 * stage.size.width.max(stage.size.height))
        .then(translation(stage.size.to_vector() / 2.0));
    let camera = Layer::group().with_name("camera").with_preserve_3d(true);
    stage.add(camera.with_transform(lens))
}

fn centered(side: f64) -> Rect {
    let size = Size::splat(side);
    Rect::from_size(size).translate(-size.to_vector() / 2.0)
}

pub(super) fn covers(mut stage: Stage) -> Result<Generated> {
    let (photos, camera) = (stage.photos()?, camera(&mut stage)?);
    let side = 0.4 * stage.size.height;
    let mut covers = Vec::new();
    for photo in photos {
        let mount = rounded(Color::WHITE, centered(side), side / 24.0);
        let cover = stage.add_to(camera, mount)?;
        stage.add_to(cover, Layer::image(photo, centered(0.94 * side)))?;
        covers.push(cover);
    }
    let flip = move |tree: &mut Tree, frame: usize| {
        let chosen = covers.len() as f64 * (0.3 + frame as f64 / 150.0);
        for (index, &cover) in covers.iter().enumerate() {
            let away = index as f64 - chosen;
            let aside = away.clamp(-1.0, 1.0);
            let (x, z) = (0.25 * away + 0.6 * aside, -0.8 * aside.abs());
            let place = Transform::translate_3d(x * side, 0.0, z * side);
            tree.set_transform(cover, turn(-0.6 * aside).then(place))?;
        }
        Ok(())
    };
    flip(&mut stage.tree, 0)?;
    stage.script(flip)
}

pub(super) fn cloud(mut stage: Stage) -> Result<Generated> {
    let camera = camera(&mut stage)?;
    let cloud = Layer::group().with_name("cloud").with_preserve_3d(true);
    let cloud = stage.add_to(camera, cloud)?;
    let Size { width, height, .. } = stage.size;
    for _ in 0..stage.count {
        let [x, y, z] = [width, height, height].map(|side| side * stage.dice.within(-0.35..0.35));
        let place = turn(stage.dice.within(-1.0..1.0)).then(Transform::translate_3d(x, y, z));
        let plane = Layer::color(stage.dice.color(), centered(height / 12.0));
        stage.add_to(cloud, plane.with_transform(place))?;
    }
    stage.script(move |tree, frame| Ok(tree.set_transform(cloud, turn(frame as f64 / 200.0))?))
}
