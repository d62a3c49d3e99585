//! The automatic raster scale: while an animation moves a layer, the largest at which its keyframes
//! show it.

use plyfold_geometry::Transform;
use plyfold_geometry::glam::{DMat2, DMat4, DVec2, DVec3};

use super::Tree;
use crate::animation::Setting;
use crate::validate::RASTER_SCALES;
use crate::{LayerId, RasterScale};

/// The scale that a track has given its layer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeldScale {
    pub(crate) scale: f32,
    /// How much the layer's ancestors enlarged it then. If that changes, it is chosen again.
    around: f32,
}

impl HeldScale {
    pub(crate) fn for_new_keyframes(self) -> Self {
        Self {
            around: f32::NAN,
            ..self
        }
    }
}

impl Tree {
    /// Outer layers go first, since the scale of a picture counts for all in it.
    pub(super) fn choose_raster_scales(&mut self, mut keys: Vec<usize>) {
        keys.sort_by_cached_key(|&key| self.lineage(self.tracks.all[key].id.layer).count());
        keys.into_iter()
            .for_each(|key| self.choose_raster_scale(key));
    }

    pub(super) fn choose_raster_scale(&mut self, key: usize) {
        let track = &self.tracks.all[key];
        let (layer, old) = (track.id.layer, track.raster_scale);
        let moves = track.due.is_finite() && track.driver.is_active(track.clock.elapsed(self.time));
        let new = (moves && track.chooses_raster).then(|| self.scale_to_hold(key));
        self.tracks.all[key].raster_scale = new;

        let [old, new] = [old, new].map(|held| held.map(|it| f64::from(it.scale)));
        if new != old {
            let scale = new.map_or(RasterScale::Auto, RasterScale::Fixed);
            self.show_changed(layer, |layer| layer.raster_scale = scale);
        }
    }

    fn scale_to_hold(&self, key: usize) -> HeldScale {
        let track = &self.tracks.all[key];
        let around = self.stretch(track.id.layer, Transform::IDENTITY);
        if let Some(held) = track.raster_scale.filter(|held| held.around == around) {
            return held;
        }
        let stretches = track.driver.waypoints().map(|setting| match setting {
            Setting::Transform(own) => self.stretch(track.id.layer, own),
            _ => 0.0,
        });
        let largest = stretches.fold(*RASTER_SCALES.start() as f32, f32::max);
        // A picture that is up to twice as large as it need be still looks right.
        let old = track.raster_scale.map(|held| held.scale);
        let kept = old.filter(|old| (largest..=2.0 * largest).contains(old));
        HeldScale {
            scale: kept.unwrap_or(largest),
            around,
        }
    }

    /// How many pixels a unit of a layer would cover at its origin, if it had the transform `own`.
    /// In a layer with a raster scale, those are texels.
    fn stretch(&self, layer: LayerId, own: Transform) -> f32 {
        let (mut to_outer, mut to_pixels) = (own, self.to_output);
        let ancestors = self.lineage(layer).skip(1);
        for ancestor in ancestors.filter_map(|it| self.unnamed_layer(it)) {
            if let Some(scale) = ancestor.raster_scale.fixed() {
                to_pixels = DMat2::IDENTITY * scale;
                break;
            }
            if !ancestor.preserve_3d {
                to_outer = to_outer.then(onto_the_plane());
            }
            to_outer = to_outer.then(ancestor.transform);
        }
        let axes = to_outer.flatten().axes_at(DVec2::ZERO);
        let [x, y] = axes.map(|axis| (to_pixels * axis).length());
        // Rounding errors must not ask for a new picture.
        ((x.max(y) * 1024.0).round() / 1024.0).min(*RASTER_SCALES.end()) as f32
    }
}

fn onto_the_plane() -> Transform {
    Transform::from_columns(DMat4::from_scale(DVec3::new(1.0, 1.0, 0.0)).to_cols_array())
}
