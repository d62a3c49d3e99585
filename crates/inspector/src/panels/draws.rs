//! The frame's render passes and draw calls, and the slider that steps through them.

use egui::{Button, Label, RichText, Slider, Ui};
use plyfold::ExplainedDraw;
use plyfold::inspection::{Page, PageKind};
use plyfold_figures::{counted, printable};

use super::{count, is_new, list, row, share};
use crate::focus::{Request, Subject};

/// A row of the list. Each draw call and each pass has one for its figures and one for its reason.
#[derive(Clone, Copy, PartialEq)]
enum Line {
    Pass(usize),
    Purpose(usize),
    Draw(usize),
    Reason(usize),
}

pub(crate) fn show(ui: &mut Ui, subject: &mut Subject<'_>) {
    let explanation = &subject.frame.explanation;
    if explanation.passes.is_empty() {
        ui.weak("This frame has no render pass.");
    }
    let mut lines = Vec::new();
    for (number, pass) in explanation.passes.iter().enumerate() {
        lines.extend([Line::Pass(number), Line::Purpose(number)]);
        lines.extend(
            pass.draws
                .clone()
                .flat_map(|it| [Line::Draw(it), Line::Reason(it)]),
        );
    }
    let current = subject.focus.draws.and_then(|done| done.checked_sub(1));
    let has_changed = is_new(ui, "current draw call", current);
    let is_revealed = |line: &Line| has_changed && current.map(Line::Reason) == Some(*line);
    let reveal = lines.iter().position(is_revealed);

    let total = explanation.report.pixels_shaded;
    list(ui, "draws", lines.len(), reveal, |ui, index| {
        let note = |ui: &mut Ui, indent: &str, text: &str| {
            let line = RichText::new(format!("{indent}{text}")).weak();
            row(ui, false, line, "", 0.0).on_hover_text(text)
        };
        let (response, done) = match lines[index] {
            Line::Pass(number) => {
                let pass = &explanation.passes[number];
                let label = RichText::new(format!("Pass {}: {}", number + 1, pass.target));
                let figure = count(pass.pixels);
                (row(ui, false, label.strong(), &figure, 0.0), pass.draws.end)
            }
            Line::Purpose(number) => {
                let pass = &explanation.passes[number];
                let cleared = if pass.cleared { "cleared; " } else { "" };
                let text = format!("{cleared}for {}", printable(&pass.purpose));
                (note(ui, "", &text), pass.draws.end)
            }
            Line::Draw(number) => {
                let draw = &explanation.draws[number];
                let label = format!("   {}. {}", number + 1, printable(&draw.layer));
                let of_frame = share(draw.pixels, total);
                let is_current = current == Some(number);
                let response = row(ui, is_current, label, &count(draw.pixels), of_frame);
                if response.hovered() {
                    subject.focus.hovered = Some(draw.id);
                }
                (response.on_hover_text(details(draw)), number + 1)
            }
            Line::Reason(number) => {
                let reason = explanation.draws[number].reason;
                (note(ui, "       ", reason), number + 1)
            }
        };
        if response.clicked() {
            go_to(subject, Some(done));
        }
    });
}

pub(crate) fn slider(ui: &mut Ui, subject: &mut Subject<'_>) {
    let draws = &subject.frame.explanation.draws;
    let mut done = subject.draws_done();
    ui.add_space(3.0);
    ui.horizontal(|ui| {
        ui.label("Draw calls");
        ui.spacing_mut().slider_width = (ui.available_width() - 130.0).max(30.0);
        let slider = Slider::new(&mut done, 0..=draws.len()).suffix(format!(" of {}", draws.len()));
        if ui.add(slider).on_hover_text("[ and ] step").changed() {
            go_to(subject, Some(done));
        }
        let all = ui.add_enabled(subject.focus.draws.is_some(), Button::new("All"));
        if all.clicked() {
            go_to(subject, None);
        }
    });
    let line = match (subject.focus.draws, done.checked_sub(1)) {
        (None, _) => "The end of the frame".to_owned(),
        (Some(_), None) => "What the frame starts from".to_owned(),
        (Some(_), Some(last)) => format!("{}; {}", draws[last].reason, details(&draws[last])),
    };
    ui.add(Label::new(RichText::new(line).weak()).truncate());
}

/// The page that the last draw call which shows draws into, unless that is the output.
pub(crate) fn target_of_last<'a>(subject: &Subject<'a>) -> Option<&'a Page> {
    let (frame, last) = (subject.frame, subject.focus.draws?.checked_sub(1)?);
    let pass = frame.explanation.draws.get(last)?.render_pass;
    let page = frame.pages.get(*frame.targets.get(pass)?)?;
    (page.kind != PageKind::Output).then_some(page)
}

pub(super) fn go_to(subject: &mut Subject<'_>, draws: Option<usize>) {
    subject.focus.draws = draws;
    subject.requests.push(Request::Pause);
}

fn details(draw: &ExplainedDraw) -> String {
    let shader = match draw.features.join(", ") {
        features if features.is_empty() => "colour".to_owned(),
        features => features,
    };
    let quads = counted(draw.instances, "quad");
    format!("{quads}; blend: {}; shader: {shader}", draw.blend)
}
