//! A picture that zooms and pans, down to single pixels.

use egui::emath::TSTransform;
use egui::{
    Color32, ColorImage, Label, Painter, PointerButton, Pos2, Rect, Response, RichText, Sense,
    Stroke, StrokeKind, TextureFilter, TextureHandle, TextureOptions, Ui, pos2, vec2,
};
use plyfold::inspection::Pixmap;
use plyfold::{PixelPoint, PixelRect, PixelSize};

use crate::look;

/// Pixels of the screen to one of the picture.
const MOST_ZOOM: f32 = 128.0;
const ZOOM_FOR_GRID: f32 = 12.0;
const WHOLE: Rect = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
const STATUS_HEIGHT: f32 = 18.0;

/// A texture that is filled again only when its key changes.
pub(super) struct Cached<Key>(Option<(Key, TextureHandle)>);

impl<Key> Default for Cached<Key> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Key: PartialEq> Cached<Key> {
    /// `pixels` gives rows of premultiplied RGBA.
    pub(super) fn get(
        &mut self,
        ui: &Ui,
        key: Key,
        size: PixelSize,
        pixels: impl FnOnce() -> Vec<u8>,
    ) -> &TextureHandle {
        self.0.take_if(|(held, _)| *held != key);
        let (_, texture) = self.0.get_or_insert_with(|| {
            let size = size.to_usize().to_array();
            let image = ColorImage::new(size, bytemuck::pod_collect_to_vec(&pixels()));
            let options = TextureOptions {
                magnification: TextureFilter::Nearest,
                ..TextureOptions::LINEAR
            };
            (key, ui.ctx().load_texture("picture", image, options))
        });
        texture
    }
}

/// Draws all of a texture over a rectangle.
pub(super) fn paint_texture(painter: &Painter, texture: &TextureHandle, area: Rect) {
    painter.image(texture.id(), area, WHOLE, Color32::WHITE);
}

/// The room that is left, less a line for [`status`].
pub(super) fn allocate(ui: &mut Ui) -> (Response, Painter) {
    let size = (ui.available_size() - vec2(0.0, STATUS_HEIGHT)).max(vec2(1.0, 1.0));
    let (response, painter) = ui.allocate_painter(size, Sense::click_and_drag());
    painter.rect_filled(response.rect, 0.0, look::WELL);
    (response, painter)
}

pub(super) fn status(ui: &mut Ui, text: String) {
    ui.add(Label::new(RichText::new(text).weak()).truncate());
}

/// The factor by which the wheel or a pinch asks to zoom a widget.
pub(super) fn zoom_over(ui: &Ui, response: &Response) -> f32 {
    if response.hovered() {
        ui.input(|it| it.zoom_delta() * (it.smooth_scroll_delta().y / 150.0).exp())
    } else {
        1.0
    }
}

#[derive(Default)]
pub(super) struct Loupe {
    /// None while all of the picture fits.
    zoom: Option<Zoom>,
    checks: Option<TextureHandle>,
}

#[derive(Clone, Copy)]
struct Zoom {
    /// Pixels of the screen to one of the picture.
    factor: f32,
    /// The point of the picture that shows in the middle, unless that is its own middle.
    center: Option<Pos2>,
}

/// A picture as it shows.
pub(super) struct Shown {
    pub(super) response: Response,
    pub(super) painter: Painter,
    /// From its pixels to egui's points.
    to_screen: TSTransform,
    factor: f32,
}

impl Loupe {
    pub(super) fn forget_textures(&mut self) {
        self.checks = None;
    }

    pub(super) fn fit(&mut self) {
        self.zoom = None;
    }

    pub(super) fn tools(&mut self, ui: &mut Ui) {
        if ui.selectable_label(self.zoom.is_none(), "Fit").clicked() {
            self.fit();
        }
        let is_actual = self.zoom.is_some_and(|zoom| zoom.factor == 1.0);
        if ui.selectable_label(is_actual, "1:1").clicked() {
            let center = self.zoom.and_then(|zoom| zoom.center);
            self.zoom = Some(Zoom {
                factor: 1.0,
                center,
            });
        }
    }

    /// Unless it `takes_mouse`, only the other buttons pan it, and the wheel does nothing.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        texture: &TextureHandle,
        takes_mouse: bool,
    ) -> Shown {
        let (response, painter) = allocate(ui);
        let (room, per_point) = (response.rect, ui.pixels_per_point());
        let [width, height] = texture.resolution().map(|side| side as f32);
        let all = Rect::from_min_size(Pos2::ZERO, vec2(width, height));
        let fitting = (room.size() * per_point / all.size()).min_elem();
        let mut factor = self.zoom.map_or(fitting, |zoom| zoom.factor);
        let mut center = self.zoom.and_then(|it| it.center).unwrap_or(all.center());

        let by = if takes_mouse {
            zoom_over(ui, &response)
        } else {
            1.0
        };
        let pans =
            response.dragged() && (takes_mouse || !response.dragged_by(PointerButton::Primary));
        if by != 1.0 || pans {
            // The pixel under the pointer stays there.
            let pointer = response
                .hover_pos()
                .map_or(vec2(0.0, 0.0), |it| it - room.center());
            let held = center + pointer * per_point / factor;
            factor = (factor * by).clamp((fitting / 2.0).min(1.0), MOST_ZOOM.max(fitting));
            center = all.clamp(held - (pointer + response.drag_delta()) * per_point / factor);
            self.zoom = Some(Zoom {
                factor,
                center: Some(center),
            });
        }
        let scaling = factor / per_point;
        let corner = ((room.center() - center.to_vec2() * scaling) * per_point).round() / per_point;
        let shown = Shown {
            response,
            painter,
            to_screen: TSTransform::new(corner.to_vec2(), scaling),
            factor,
        };
        self.paint_checks(ui, &shown, all);
        paint_texture(&shown.painter, texture, shown.to_screen * all);
        if factor >= ZOOM_FOR_GRID {
            shown.paint_grid(all);
        }
        shown
    }

    /// What shows through transparent pixels.
    fn paint_checks(&mut self, ui: &Ui, shown: &Shown, all: Rect) {
        const SIDE: f32 = 16.0;
        let checks = self.checks.get_or_insert_with(|| {
            let texels = [0x2a, 0x36, 0x36, 0x2a].map(Color32::from_gray).to_vec();
            let image = ColorImage::new([2, 2], texels);
            ui.ctx()
                .load_texture("checks", image, TextureOptions::NEAREST_REPEAT)
        });
        let area = (shown.to_screen * all).intersect(shown.response.rect);
        shown
            .painter
            .image(checks.id(), area, area / SIDE, Color32::WHITE);
    }
}

impl Shown {
    /// Where the pointer is, in pixels of the picture. That may be beyond its edge.
    pub(super) fn pointer(&self) -> Option<PixelPoint> {
        let response = &self.response;
        let at =
            self.to_screen.inverse() * response.interact_pointer_pos().or(response.hover_pos())?;
        Some(PixelPoint::new(at.x.into(), at.y.into()))
    }

    /// The pixel under the pointer.
    pub(super) fn pixel(&self) -> Option<[i32; 2]> {
        Some(self.pointer()?.floor().to_i32().to_array())
    }

    pub(super) fn outline(&self, pixels: PixelRect, stroke: Stroke) {
        let [min, max] = [pixels.min, pixels.max].map(|it| pos2(it.x as f32, it.y as f32));
        let area = self.to_screen * Rect::from_min_max(min, max);
        self.painter
            .rect_stroke(area, 0.0, stroke, StrokeKind::Inside);
    }

    pub(super) fn polygon(&self, corners: [[f32; 2]; 4], stroke: Stroke) {
        let corners = corners.map(|corner| self.to_screen * Pos2::from(corner));
        for (index, &corner) in corners.iter().enumerate() {
            self.painter
                .line_segment([corner, corners[(index + 1) % 4]], stroke);
        }
    }

    /// The zoom, and the place and the value of the pixel under the pointer.
    pub(super) fn describe(&self, pixels: &Pixmap) -> String {
        let zoom = format!("{:.0}%", 100.0 * self.factor);
        let under = self
            .pixel()
            .and_then(|[x, y]| Some((x, y, pixels.get(x, y)?)));
        let Some((x, y, color)) = under else {
            let size = pixels.size();
            return format!("{zoom} · {} × {}", size.width, size.height);
        };
        let value = u32::from_be_bytes([color.r, color.g, color.b, color.a]);
        format!("{zoom} · ({x}, {y}) #{value:08x}")
    }

    fn paint_grid(&self, all: Rect) {
        let in_sight = (self.to_screen.inverse() * self.response.rect).intersect(all);
        let (area, stroke) = (
            self.to_screen * in_sight,
            Stroke::new(0.5, Color32::from_gray(110)),
        );
        for x in in_sight.left().ceil() as i32..=in_sight.right() as i32 {
            let x = (self.to_screen * pos2(x as f32, 0.0)).x;
            self.painter.vline(x, area.y_range(), stroke);
        }
        for y in in_sight.top().ceil() as i32..=in_sight.bottom() as i32 {
            let y = (self.to_screen * pos2(0.0, y as f32)).y;
            self.painter.hline(area.x_range(), y, stroke);
        }
    }
}
