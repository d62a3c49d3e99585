//! Widgets that edit the properties of a layer. Each changes its value only when the user does.

use egui::{Button, ComboBox, DragValue, Grid, Slider, SliderClamping, Ui};
use plyfold::{
    BlendMode, BoxContent, Brush, Clip, Color, Content, Filter, Layer, PathContent, Rect,
    RoundedRect, Sampling, Size, Transform, Vector, rect,
};
use plyfold_figures::counted;

pub(super) fn layer(ui: &mut Ui, layer: &mut Layer) {
    ui.spacing_mut().interact_size.x = 34.0;
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.spacing_mut().slider_width = 90.0;
    Grid::new("properties").min_col_width(58.0).show(ui, |ui| {
        content(ui, &mut layer.content);
        line(ui, "opacity", |ui| {
            let slider = Slider::new(&mut layer.opacity, 0.0..=1.0).clamping(SliderClamping::Edits);
            ui.add(slider.update_while_editing(false));
        });
        transform(ui, &mut layer.transform);
        line(ui, "blend", |ui| {
            choice(ui, "blend", &mut layer.blend, BlendMode::NAMED)
        });
        clip(ui, &mut layer.clip);
        removable(ui, "masks", &mut layer.masks, "image");
        removable(ui, "masks", &mut layer.gradient_masks, "gradient");
        filters(ui, "filters", &mut layer.filters);
        filters(ui, "backdrop", &mut layer.backdrop_filters);
    });
    ui.horizontal_wrapped(|ui| {
        ui.checkbox(&mut layer.snap, "snap");
        ui.checkbox(&mut layer.preserve_3d, "preserve 3D");
        ui.checkbox(&mut layer.backface_visible, "back face");
    });
}

/// A row of the grid.
fn line(ui: &mut Ui, name: &str, widgets: impl FnOnce(&mut Ui)) {
    ui.weak(name);
    ui.horizontal(widgets);
    ui.end_row();
}

fn number<T: egui::emath::Numeric>(ui: &mut Ui, value: &mut T, speed: f64) -> bool {
    let field = DragValue::new(value).speed(speed).max_decimals(3);
    // The start of a number that is being typed is another number.
    ui.add(field.update_while_editing(false)).changed()
}

fn choice<T: Copy + PartialEq>(ui: &mut Ui, id: &str, value: &mut T, named: &[(&str, T)]) {
    let current = named.iter().find(|(_, it)| it == value);
    ComboBox::from_id_salt(id)
        .selected_text(current.map_or("", |it| it.0))
        .show_ui(ui, |ui| {
            for &(name, it) in named {
                ui.selectable_value(value, it, name);
            }
        });
}

fn color(ui: &mut Ui, color: &mut Color) {
    let mut channels = [color.r, color.g, color.b, color.a];
    if ui
        .color_edit_button_srgba_unmultiplied(&mut channels)
        .changed()
    {
        let [r, g, b, a] = channels;
        *color = Color::rgba(r, g, b, a);
    }
    ui.monospace(format!("#{:08x}", u32::from_be_bytes(channels)));
}

fn brush(ui: &mut Ui, brush: &mut Brush) {
    match brush {
        Brush::Color(it) => color(ui, it),
        _ => _ = ui.label("a gradient"),
    }
}

fn rectangle(ui: &mut Ui, name: &str, area: &mut Rect) {
    line(ui, name, |ui| {
        let mut numbers = [area.min.x, area.min.y, area.width(), area.height()];
        let changed = numbers.each_mut().map(|it| number(ui, it, 1.0));
        if changed.contains(&true) {
            let [x, y, width, height] = numbers;
            *area = rect(x, y, width.max(0.0), height.max(0.0));
        }
    });
}

fn rounded(ui: &mut Ui, name: &str, shape: &mut RoundedRect) {
    rectangle(ui, name, &mut shape.rect);
    line(ui, "  radii", |ui| {
        for corner in &mut shape.radii {
            let mut radius = corner.width;
            if number(ui, &mut radius, 0.5) {
                *corner = Size::splat(radius.max(0.0));
            }
        }
    });
}

fn content(ui: &mut Ui, content: &mut Content) {
    match content {
        Content::Color(fill, area) => {
            line(ui, "colour", |ui| color(ui, fill));
            rectangle(ui, "rect", area);
        }
        Content::Image(image) => {
            const SAMPLINGS: &[(&str, Sampling)] = &[
                ("linear", Sampling::Linear),
                ("nearest", Sampling::Nearest),
                ("mipmap", Sampling::Mipmap),
            ];
            rectangle(ui, "rect", &mut image.rect);
            line(ui, "tint", |ui| color(ui, &mut image.tint));
            line(ui, "sampling", |ui| {
                choice(ui, "sampling", &mut image.sampling, SAMPLINGS)
            });
        }
        Content::Text(text) => {
            line(ui, "size", |ui| {
                number(ui, &mut text.size, 0.2);
                ui.weak(counted(text.glyphs.len(), "glyph"));
            });
            line(ui, "colour", |ui| brush(ui, &mut text.brush));
            line(ui, "", |ui| {
                ui.checkbox(&mut text.hinting, "hinting");
                ui.checkbox(&mut text.subpixel, "subpixel");
            });
        }
        Content::Shader(shader) => {
            rectangle(ui, "rect", &mut shader.rect);
            for parameters in &mut shader.parameters {
                line(ui, "parameters", |ui| {
                    parameters
                        .iter_mut()
                        .for_each(|it| _ = number(ui, it, 0.01));
                });
            }
        }
        Content::Box(content) => box_content(ui, content),
        Content::Path(content) => path(ui, content),
        Content::Tree(tree) => rectangle(ui, "rect", &mut tree.rect),
        _ => {}
    }
}

fn box_content(ui: &mut Ui, content: &mut BoxContent) {
    line(ui, "fill", |ui| brush(ui, &mut content.fill));
    rounded(ui, "rect", &mut content.shape);
    line(ui, "border", |ui| {
        for side in &mut content.border {
            number(ui, &mut side.width, 0.1);
        }
    });
    content.shadows.retain_mut(|shadow| {
        let mut stays = true;
        line(ui, "shadow", |ui| {
            offset_and_sigma(ui, &mut shadow.offset, &mut shadow.sigma);
            stays = !remove_button(ui);
        });
        stays
    });
}

fn path(ui: &mut Ui, content: &mut PathContent) {
    if let Some(fill) = &mut content.fill {
        line(ui, "fill", |ui| color(ui, fill));
    }
    if let Some(stroke) = &mut content.stroke {
        line(ui, "stroke", |ui| {
            number(ui, &mut stroke.width, 0.1);
            color(ui, &mut stroke.color);
        });
    }
}

fn transform(ui: &mut Ui, transform: &mut Transform) {
    if let Some(mut affine) = transform.to_affine() {
        let (linear, offset) = affine.split_at_mut(4);
        let mut is_changed = false;
        for (name, numbers, speed) in [("position", offset, 1.0), ("matrix", linear, 0.01)] {
            line(ui, name, |ui| {
                for value in numbers {
                    is_changed |= number(ui, value, speed);
                }
            });
        }
        if is_changed {
            *transform = Transform::from_affine(affine);
        }
        return;
    }
    let mut columns = transform.matrix().to_cols_array();
    for row in 0..4 {
        line(ui, if row == 0 { "matrix" } else { "" }, |ui| {
            for column in 0..4 {
                let speed = match (row, column) {
                    (3, _) => 0.0001,
                    (_, 3) => 1.0,
                    _ => 0.01,
                };
                if number(ui, &mut columns[4 * column + row], speed) {
                    *transform = Transform::from_columns(columns);
                }
            }
        });
    }
}

fn clip(ui: &mut Ui, clip: &mut Option<Clip>) {
    let Some(shape) = clip else { return };
    let mut stays = true;
    line(ui, "clip", |ui| {
        ui.label(if matches!(shape, Clip::Rect(_)) {
            "a rectangle"
        } else {
            "a path"
        });
        stays = !remove_button(ui);
    });
    if let Clip::Rect(shape) = shape {
        rounded(ui, "  rect", shape);
    }
    clip.take_if(|_| !stays);
}

fn removable<T>(ui: &mut Ui, name: &str, items: &mut Vec<T>, noun: &str) {
    if !items.is_empty() {
        line(ui, name, |ui| {
            ui.label(counted(items.len(), noun));
            if remove_button(ui) {
                items.clear();
            }
        });
    }
}

fn filters(ui: &mut Ui, name: &str, filters: &mut Vec<Filter>) {
    const NEW: [(&str, Filter); 4] = [
        ("blur", Filter::Blur(4.0)),
        ("brightness", Filter::Brightness(1.5)),
        ("grayscale", Filter::Grayscale(1.0)),
        ("invert", Filter::Invert(1.0)),
    ];
    line(ui, name, |ui| {
        ui.menu_button("Add", |ui| {
            for (name, filter) in NEW {
                if ui.button(name).clicked() {
                    filters.push(filter);
                }
            }
        });
    });
    filters.retain_mut(|it| {
        let mut stays = true;
        line(ui, "", |ui| {
            filter(ui, it);
            stays = !remove_button(ui);
        });
        stays
    });
}

fn filter(ui: &mut Ui, filter: &mut Filter) {
    let (name, amount, speed) = match filter {
        Filter::Blur(sigma) => {
            ui.label("blur");
            number(ui, sigma, 0.1);
            return;
        }
        Filter::DropShadow(shadow) => {
            ui.label("shadow");
            return offset_and_sigma(ui, &mut shadow.offset, &mut shadow.sigma);
        }
        Filter::Brightness(amount) => ("brightness", amount, 0.01),
        Filter::Contrast(amount) => ("contrast", amount, 0.01),
        Filter::Grayscale(amount) => ("grayscale", amount, 0.01),
        Filter::HueRotate(degrees) => ("hue-rotate", degrees, 1.0),
        Filter::Invert(amount) => ("invert", amount, 0.01),
        Filter::Saturate(amount) => ("saturate", amount, 0.01),
        Filter::Sepia(amount) => ("sepia", amount, 0.01),
        _ => {
            ui.label("a colour matrix");
            return;
        }
    };
    ui.label(name);
    number(ui, amount, speed);
}

fn offset_and_sigma(ui: &mut Ui, offset: &mut Vector, sigma: &mut f64) {
    number(ui, &mut offset.x, 0.2);
    number(ui, &mut offset.y, 0.2);
    ui.weak("σ");
    number(ui, sigma, 0.1);
}

/// Tells whether it was clicked.
fn remove_button(ui: &mut Ui) -> bool {
    let button = ui.add(Button::new("×").small());
    button.on_hover_text("Remove").clicked()
}
