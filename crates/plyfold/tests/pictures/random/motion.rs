//! Random animations and gestures.

use plyfold::animation::{Animation, Easing, Spring, Value};
use plyfold::scrolling::{Gesture, Scroller};
use plyfold::{Size, Tree};

use super::layers::{Maker, pick};

impl Maker {
    /// Sets one of its layers in motion, for a fraction of a second.
    pub(super) fn stir(&mut self, tree: &mut Tree) {
        self.editable.retain(|&id| tree.contains(id));
        if self.editable.is_empty() {
            return;
        }
        let layer = pick(&mut self.random, &self.editable);
        let goal = match self.random.u32(..5) {
            0 => Value::Opacity(self.opacity()),
            1 => Value::Filters(self.filters()),
            2 => {
                let scroller = Scroller::new(Size::splat(20.0), Size::splat(60.0));
                tree.set_scroller(layer, Some(scroller)).unwrap();
                tree.scroll(layer, Gesture::Wheel(self.scroll().cast_unit()))
                    .unwrap();
                return;
            }
            _ => Value::Transform(self.transform().into()),
        };
        let animation = if self.one_in(3) {
            Animation::spring(goal, Spring::new(0.2, 0.7))
        } else {
            Animation::to(goal, 0.3).with_easing(Easing::EASE)
        };
        tree.animate(layer, animation).unwrap();
    }
}
