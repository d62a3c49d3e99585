//! The inspector's state, and where its panels go.

use egui::{CentralPanel, Panel, Ui};
use plyfold::inspection::Inspection;
use plyfold::{DebugView, PixelSize, Tree, wgpu};

use crate::edits::Edits;
use crate::focus::{Focus, Request, Subject, name_of};
use crate::outline::Outline;
use crate::panels::flame::Flame;
use crate::panels::layer::LayerPanel;
use crate::panels::layers::LayerList;
use crate::panels::pages::Pages;
use crate::panels::picture::Picture;
use crate::panels::space::Space;
use crate::panels::timeline::{self, Move, TimelineBar};
use crate::panels::{costs, draws, tabs};
use crate::scopes::Listener;
use crate::timeline::Timeline;

/// In a narrower window, the selected layer is a tab among the lists.
const WIDTH_FOR_THREE: f32 = 900.0;

/// What the program around the inspector tells it for each showing.
#[derive(Clone, Copy, Debug)]
pub struct Host<'a> {
    /// The device on which the layers are drawn in 3D.
    pub device: &'a wgpu::Device,
    /// Its queue.
    pub queue: &'a wgpu::Queue,
    /// Whether more frames will come by themselves.
    pub is_running: bool,
    /// The number of the scene's frame. It is ahead of the timeline while frames draw nothing.
    pub frame: u64,
}

/// What a key may ask of the inspector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Show the frame before.
    Back,
    /// Show the next frame, which the scene may have to make first.
    Forward,
    /// Show the picture one draw call earlier.
    EarlierDraw,
    /// Show it one later.
    LaterDraw,
    /// Show the next list.
    NextList,
    /// Show the next of the picture, the pages, the layers in 3D and the flame graph.
    NextScreen,
    /// Start to search the layers.
    Search,
    /// Select the layer that shades most pixels, or else the one after the selected one.
    Costliest,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum List {
    #[default]
    Layers,
    Costs,
    Draws,
    Layer,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Screen {
    #[default]
    Picture,
    Pages,
    Space,
    Flame,
}

const LISTS: [(List, &str); 4] = [
    (List::Layers, "Layers"),
    (List::Costs, "Costs"),
    (List::Draws, "Draws"),
    (List::Layer, "Selected"),
];
const SCREENS: [(Screen, &str); 4] = [
    (Screen::Picture, "Picture"),
    (Screen::Pages, "Pages"),
    (Screen::Space, "3D"),
    (Screen::Flame, "Flame"),
];

/// Keeps the last frames of a compositor, and shows them.
#[derive(Default)]
pub struct Inspector {
    is_open: bool,
    timeline: Timeline,
    /// That of the frame with this serial.
    outline: Option<(u64, Outline)>,
    listener: Option<Listener>,
    focus: Focus,
    edits: Edits,
    requests: Vec<Request>,
    is_wide: bool,
    list: List,
    screen: Screen,
    /// The draw call that the screen last went to the target of.
    followed_draws: Option<usize>,
    panels: Panels,
}

#[derive(Default)]
struct Panels {
    timeline: TimelineBar,
    layers: LayerList,
    layer: LayerPanel,
    picture: Picture,
    pages: Pages,
    space: Space,
    flame: Flame,
}

/// Frames and settings.
impl Inspector {
    /// One that is closed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether its panels show.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// Opens or closes its panels. Closed, it keeps only the newest frame.
    pub fn set_open(&mut self, is_open: bool) {
        self.is_open = is_open;
        if !is_open {
            self.timeline.keep_newest(1);
            self.focus.draws = None;
            self.forget_textures();
        }
    }

    /// What shows in place of the picture, whether it is open or not.
    pub fn debug_view(&self) -> Option<DebugView> {
        self.panels.picture.debug_view
    }

    /// Sets that. It applies to the frame that shows, and draws nothing again.
    pub fn set_debug_view(&mut self, view: Option<DebugView>) {
        self.panels.picture.debug_view = view;
    }

    /// Whether it has anything to show. Else [`show`](Self::show) may be left out.
    pub fn is_visible(&self) -> bool {
        self.is_open || self.debug_view().is_some()
    }

    /// Adds a frame to the timeline, and shows it. `number` is what the scene calls it.
    pub fn record(&mut self, number: u64, inspection: Inspection) {
        self.listener.get_or_insert_with(Listener::new);
        self.timeline.push(number, inspection);
        if !self.is_open {
            self.timeline.keep_newest(1);
        }
    }

    /// Gives the newest frame its scopes, once puffin has ended it. Tells whether there were any.
    pub fn collect_scopes(&mut self) -> bool {
        let lanes = self.listener.as_mut().and_then(Listener::take);
        let found = self.timeline.newest_mut().zip(lanes);
        found.map(|(frame, lanes)| frame.lanes = lanes).is_some()
    }

    /// Drops all frames, as those that follow will not be recorded.
    pub fn forget_frames(&mut self) {
        self.timeline.keep_newest(0);
        (self.outline, self.listener) = (None, None);
    }

    /// Drops the selection and the edits, for when another scene takes the place of this one.
    pub fn forget_layers(&mut self) {
        (self.focus, self.edits) = Default::default();
    }

    /// Drops all that it holds of a device or of an [`egui::Context`], for when those are replaced.
    pub fn forget_textures(&mut self) {
        self.panels.picture.forget_textures();
        self.panels.pages.forget_textures();
        self.panels.space.forget_textures();
    }

    fn frame(&self) -> Option<&Inspection> {
        Some(&self.timeline.shown()?.inspection)
    }

    /// The picture that it shows, if it [is visible](Self::is_visible): its size, and rows of
    /// premultiplied RGBA.
    pub fn picture(&self) -> Option<(PixelSize, Vec<u8>)> {
        let frame = self.frame().filter(|_| self.is_visible())?;
        let pixels = self.panels.picture.pixels(frame, self.focus.draws);
        Some((frame.size(), pixels))
    }

    /// Makes the user's edits of layers. Call it after the scene has made its own.
    pub fn apply_edits(&mut self, tree: &mut Tree) {
        self.edits.apply(tree);
    }

    /// Whether [`apply_edits`](Self::apply_edits) has anything to do.
    pub fn has_edits(&self) -> bool {
        !self.edits.is_empty()
    }

    /// What the user has asked for since the last call.
    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.requests)
    }

    /// What is looked at, in a few words: the frame, the draw call and the layer.
    pub fn summary(&self) -> Option<String> {
        let frame = self.timeline.shown().filter(|_| self.is_open)?;
        let mut summary = format!("frame {}", frame.number);
        if let Some(done) = self.focus.draws {
            let count = frame.inspection.explanation.draws.len();
            summary += &format!(", after draw call {} of {count}", done.min(count));
        }
        let name = self.focus.layer.map(|it| name_of(&frame.inspection, it));
        if let Some(name) = name.filter(|name| !name.is_empty()) {
            summary += &format!(", layer {name}");
        }
        Some(summary)
    }

    /// Does what a key asks for.
    pub fn command(&mut self, command: Command) {
        match command {
            Command::Back => self.go(Move::Back),
            Command::Forward => self.go(Move::Forward),
            Command::EarlierDraw => self.step_draws(-1),
            Command::LaterDraw => self.step_draws(1),
            Command::NextList => self.list = after(self.list, self.lists()),
            Command::NextScreen => self.screen = after(self.screen, &SCREENS),
            Command::Search => {
                self.list = List::Layers;
                self.panels.layers.start_search();
            }
            Command::Costliest => {
                let costs = self.frame().map_or(&[][..], |it| &it.explanation.costs);
                let layers = costs.iter().filter(|it| it.pixels > 0).map(|it| it.id);
                let mut later = layers
                    .clone()
                    .skip_while(|&id| Some(id) != self.focus.layer);
                let next = later.nth(1).filter(|_| self.list == List::Costs);
                let layer = next.or(layers.clone().next());
                self.focus.select(layer);
                self.list = List::Costs;
            }
        }
    }

    fn go(&mut self, to: Move) {
        let index = self.timeline.index();
        match to {
            Move::Back => self.timeline.show(index.saturating_sub(1)),
            Move::Forward if self.timeline.shows_newest() => self.requests.push(Request::Step),
            Move::Forward => self.timeline.show(index + 1),
            Move::To(index) => self.timeline.show(index),
        }
        self.focus.draws = None;
        self.requests.push(Request::Pause);
    }

    fn step_draws(&mut self, step: isize) {
        let count = self.frame().map_or(0, |it| it.explanation.draws.len());
        let done = self.focus.draws.map_or(count, |done| done.min(count));
        self.focus.draws = Some(done.saturating_add_signed(step).min(count));
        self.requests.push(Request::Pause);
    }

    fn lists(&self) -> &'static [(List, &'static str)] {
        &LISTS[..LISTS.len() - usize::from(self.is_wide)]
    }
}

/// Showing.
impl Inspector {
    /// Fills `ui` with the panels. While it is closed, it shows only the debug view, if any.
    pub fn show(&mut self, ui: &mut Ui, host: Host<'_>) {
        if !self.is_open {
            if let Some(frame) = self.timeline.shown() {
                let picture = &mut self.panels.picture;
                picture.show_alone(ui, frame.serial, &frame.inspection);
            }
            return;
        }
        puffin::profile_scope!("inspector");
        self.is_wide = ui.available_width() >= WIDTH_FOR_THREE;
        if self.is_wide && self.list == List::Layer {
            self.list = List::Layers;
        }
        let before = (self.summary(), self.focus.hovered, self.list, self.screen);
        let moved = Panel::top("timeline").show(ui, |ui| {
            let state = timeline::State {
                timeline: &self.timeline,
                is_running: host.is_running,
                live_frame: host.frame,
            };
            self.panels.timeline.show(ui, &state, &mut self.requests)
        });
        if let Some(to) = moved.inner {
            self.go(to);
        }
        self.show_frame(ui, host);
        if self.panels.layer.take_wish_for_newest() {
            self.go(Move::To(self.timeline.frames().len().saturating_sub(1)));
        }
        // A panel may have changed what an earlier one has shown already.
        if before != (self.summary(), self.focus.hovered, self.list, self.screen) {
            ui.ctx().request_repaint();
        }
    }

    fn show_frame(&mut self, ui: &mut Ui, host: Host<'_>) {
        let lists = self.lists();
        let Some(frame) = self.timeline.shown() else {
            CentralPanel::default().show(ui, |ui| ui.weak("No frame has been drawn yet."));
            return;
        };
        self.outline.take_if(|(serial, _)| *serial != frame.serial);
        let is_new_frame = self.outline.is_none();
        let outline = || (frame.serial, Outline::of(&frame.inspection));
        let (_, outline) = self.outline.get_or_insert_with(outline);
        self.focus
            .follow_name(&frame.inspection, outline, is_new_frame);
        self.focus.hovered = None;
        let subject = &mut Subject {
            serial: frame.serial,
            frame: &frame.inspection,
            is_newest: self.timeline.shows_newest(),
            outline,
            focus: &mut self.focus,
            requests: &mut self.requests,
        };
        let (panels, width) = (&mut self.panels, ui.available_width());

        let side = |panel: Panel| {
            let [least, usual] = [220.0_f32, 270.0].map(|size| size.min(0.4 * width));
            panel.default_size(usual).min_size(least)
        };
        side(Panel::left("lists"))
            .max_size(0.5 * width)
            .show(ui, |ui| {
                ui.horizontal(|ui| tabs(ui, &mut self.list, lists));
                match self.list {
                    List::Layers => panels.layers.show(ui, subject),
                    List::Costs => costs::show(ui, subject),
                    List::Draws => draws::show(ui, subject),
                    List::Layer => panels.layer.show(ui, subject, &mut self.edits),
                }
            });
        if self.is_wide {
            let panel = side(Panel::right("layer")).max_size(0.4 * width);
            panel.show(ui, |ui| panels.layer.show(ui, subject, &mut self.edits));
        }
        Panel::bottom("draw calls").show(ui, |ui| draws::slider(ui, subject));

        // The screen goes with the draw calls, to the page that each draws into.
        let draws = subject.focus.draws;
        if std::mem::replace(&mut self.followed_draws, draws) != draws
            && matches!(self.screen, Screen::Picture | Screen::Pages)
        {
            self.screen = match draws::target_of_last(subject) {
                Some(page) => {
                    panels.pages.choose(page);
                    Screen::Pages
                }
                None => Screen::Picture,
            };
        }
        CentralPanel::default().show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                tabs(ui, &mut self.screen, &SCREENS);
                ui.separator();
                match self.screen {
                    Screen::Picture => panels.picture.tools(ui),
                    Screen::Pages => panels.pages.tools(ui, subject.frame),
                    Screen::Space => panels.space.tools(ui),
                    Screen::Flame => panels.flame.tools(ui, self.timeline.lanes()),
                }
            });
            match self.screen {
                Screen::Picture => panels.picture.show(ui, subject),
                Screen::Pages => panels.pages.show(ui, subject),
                Screen::Space => panels.space.show(ui, subject, host.device, host.queue),
                Screen::Flame => panels.flame.show(ui, self.timeline.lanes()),
            }
        });
    }
}

impl std::fmt::Debug for Inspector {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Inspector")
            .field("is_open", &self.is_open)
            .finish_non_exhaustive()
    }
}

/// The tab after `current`, or the first.
fn after<T: Copy + PartialEq>(current: T, tabs: &[(T, &str)]) -> T {
    let index = tabs.iter().position(|&(tab, _)| tab == current);
    tabs[index.map_or(0, |index| (index + 1) % tabs.len())].0
}
