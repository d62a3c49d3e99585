//! The small scene that `docs/architecture.md` follows.

use anyhow::Result;
use plyfold::{Color, Layer, LayerId, PixelSize, Transform, Tree, rect};

pub(crate) const OUTPUT: PixelSize = PixelSize::new(320, 200);

pub(crate) struct Scene {
    pub(crate) tree: Tree,
    text: LayerId,
}

impl Scene {
    pub(crate) fn new() -> Result<Self> {
        let mut tree = Tree::new();
        let root = tree.root();
        let mut add = |parent, name: &str, layer: Layer| tree.insert(parent, layer.with_name(name));
        let fill =
            |hex, x, y, width, height| Layer::color(Color::hex(hex), rect(x, y, width, height));

        add(root, "paper", fill(0xf2ead8, 0.0, 0.0, 320.0, 200.0))?;
        let text = add(root, "text", Layer::group())?;
        for number in 0..40 {
            let (x, y) = (16 + number % 5 * 40, 16 + number / 5 * 20);
            let width = 20 + number * 7 % 15;
            let word = fill(0x4a4a55, x.into(), y.into(), width.into(), 8.0);
            add(text, &format!("word {number}"), word)?;
        }
        add(root, "stamp", fill(0xc0392b, 210.0, 120.0, 40.0, 40.0))?;
        add(root, "card", fill(0x3366cc, 160.0, 90.0, 160.0, 110.0))?;
        let badge = add(root, "badge", Layer::group().with_opacity(0.6))?;
        add(badge, "orange", fill(0xff8c1a, 236.0, 40.0, 44.0, 44.0))?;
        add(badge, "green", fill(0x2fb56b, 256.0, 60.0, 44.0, 44.0))?;
        Ok(Self { tree, text })
    }

    pub(crate) fn scroll_text(&mut self, pixels: f64) -> Result<()> {
        let scrolled = Transform::translate(0.0, -pixels);
        Ok(self.tree.set_transform(self.text, scrolled)?)
    }

    /// Whether the layer is one of the words.
    pub(crate) fn is_word(&self, layer: LayerId) -> bool {
        self.tree.parent(layer) == Some(self.text)
    }

    pub(crate) fn name(&self, layer: LayerId) -> &str {
        self.tree.name(layer).unwrap_or("root")
    }
}
