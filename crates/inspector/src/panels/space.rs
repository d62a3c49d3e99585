//! The layers pulled apart in 3D. A compositor of its own draws them.

use std::error::Error;

use egui::{PointerButton, Response, Slider, Ui};
use plyfold::{Compositor, LayerId, Options, PixelPoint, PixelSize, wgpu};
use plyfold_figures::counted;

use super::loupe::{self, Cached};
use crate::exploded::{Camera, Exploded, MOST_LAYERS};
use crate::focus::Subject;

#[derive(Default)]
pub(crate) struct Space {
    camera: Camera,
    /// Whether it shows only the selected layer and those in it.
    is_narrowed: bool,
    stage: Option<Stage>,
}

struct Stage {
    compositor: Compositor,
    exploded: Exploded,
    /// What `exploded` holds.
    filled: Option<Contents>,
    texture: Cached<(Contents, Camera, PixelSize)>,
    error: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
struct Contents {
    serial: u64,
    selected: Option<LayerId>,
    is_narrowed: bool,
}

impl Space {
    pub(crate) fn forget_textures(&mut self) {
        self.stage = None;
    }

    pub(crate) fn tools(&mut self, ui: &mut Ui) {
        ui.spacing_mut().slider_width = 60.0;
        ui.add(Slider::new(&mut self.camera.spread, 0.0..=3.0).show_value(false))
            .on_hover_text("How far apart the planes are");
        ui.toggle_value(&mut self.is_narrowed, "Selected")
            .on_hover_text("Only the selected layer and those in it");
        if ui.button("Reset").clicked() {
            self.camera = Camera::default();
        }
    }

    pub(crate) fn show(
        &mut self,
        ui: &mut Ui,
        subject: &mut Subject<'_>,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
    ) {
        let (response, painter) = loupe::allocate(ui);
        steer(&mut self.camera, ui, &response);
        let stage = match &mut self.stage {
            Some(stage) => stage,
            none => match Compositor::with_device(device, queue, Options::default()) {
                Ok(compositor) => none.insert(Stage::new(compositor)),
                Err(error) => return loupe::status(ui, error.to_string()),
            },
        };
        let per_point = ui.pixels_per_point();
        let size = (response.rect.size() * per_point)
            .round()
            .max(egui::Vec2::ONE);
        let size = PixelSize::new(size.x as u32, size.y as u32);
        let contents = Contents {
            serial: subject.serial,
            selected: subject.focus.layer,
            is_narrowed: self.is_narrowed,
        };

        let mut texture = std::mem::take(&mut stage.texture);
        let picture = texture.get(ui, (contents, self.camera, size), size, || {
            let drawn = stage.draw(subject, contents, self.camera, size);
            stage.error = drawn.as_ref().err().map(ToString::to_string);
            drawn.unwrap_or_else(|_| vec![0; 4 * size.area() as usize])
        });
        loupe::paint_texture(&painter, picture, response.rect);
        stage.texture = texture;

        let under = response.hover_pos().and_then(|pointer| {
            let at = (pointer - response.rect.min) * per_point;
            stage.layer_at(subject, PixelPoint::new(at.x.into(), at.y.into()))
        });
        if response.clicked() {
            subject.focus.select(under);
        }
        let hint = "drag to turn, right-drag to pan, wheel to zoom";
        let hint = under.map_or(hint.to_owned(), |layer| subject.name_of(layer));
        loupe::status(ui, format!("{} · {hint}", stage.describe()));
    }
}

fn steer(camera: &mut Camera, ui: &Ui, response: &Response) {
    let drag = response.drag_delta();
    if response.dragged_by(PointerButton::Primary) {
        camera.yaw = (camera.yaw + 0.4 * f64::from(drag.x)).clamp(-85.0, 85.0);
        camera.pitch = (camera.pitch - 0.4 * f64::from(drag.y)).clamp(-85.0, 85.0);
    } else {
        camera.pan[0] += f64::from(drag.x / response.rect.width());
        camera.pan[1] += f64::from(drag.y / response.rect.width());
    }
    if let Some(pointer) = response.hover_pos() {
        // What is under the pointer stays there.
        let held = (pointer - response.rect.center()) / response.rect.width();
        let zoom = (camera.zoom * f64::from(loupe::zoom_over(ui, response))).clamp(0.2, 100.0);
        if zoom != camera.zoom {
            for (pan, held) in camera.pan.iter_mut().zip([held.x, held.y].map(f64::from)) {
                *pan = held + (*pan - held) * zoom / camera.zoom;
            }
            camera.zoom = zoom;
        }
    }
}

impl Stage {
    fn new(compositor: Compositor) -> Self {
        Self {
            compositor,
            exploded: Exploded::new(),
            filled: None,
            texture: Cached::default(),
            error: None,
        }
    }

    fn draw(
        &mut self,
        subject: &Subject<'_>,
        contents: Contents,
        camera: Camera,
        size: PixelSize,
    ) -> Result<Vec<u8>, Box<dyn Error>> {
        puffin::profile_scope!("layers in 3D");
        if self.filled.take() != Some(contents) {
            let outline = subject.outline;
            let top = subject.selected_row().filter(|_| contents.is_narrowed);
            let top = top.unwrap_or(0);
            let rows = top..outline.rows[top].end;
            self.exploded
                .fill(subject.frame, outline, rows, contents.selected)?;
        }
        self.filled = Some(contents);
        self.exploded.look(camera, size)?;
        self.compositor.render(&self.exploded.tree, size)?;
        Ok(self.compositor.read_pixels()?)
    }

    fn layer_at(&mut self, subject: &Subject<'_>, point: PixelPoint) -> Option<LayerId> {
        let hits = self.compositor.hit_test(&self.exploded.tree, point);
        let row = subject.outline.rows.get(hits.first()?.tag? as usize)?;
        Some(row.layer)
    }

    fn describe(&self) -> String {
        let planes = counted(self.exploded.plane_count(), "plane");
        match (&self.error, self.exploded.left_out) {
            (Some(error), _) => error.clone(),
            (None, 0) => planes,
            (None, _) => format!("{planes}, of only the backmost {MOST_LAYERS} layers"),
        }
    }
}
