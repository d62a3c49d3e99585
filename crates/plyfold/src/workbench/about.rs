//! What an [`Explanation`] has to say of one layer.

use plyfold_tree::{Forest, LayerId, Tree};
use rustc_hash::FxHashMap;

use super::explanation::{ExplainedDirect, ExplainedLayer, ExplainedView, Explanation};
use super::lineage::Lineage;
use super::names::name;

impl Explanation {
    /// Plain sentences on one layer: whether it was drawn or culled, whether it has a view, and
    /// whether that is kept, each with its reason. There is at least one.
    ///
    /// `tree` is the one that was explained. The layer may be in a tree inside it.
    pub fn about(&self, tree: &Tree, layer: LayerId) -> Vec<String> {
        let forest = &Forest::new(tree);
        if !forest
            .tree(layer.tree())
            .is_some_and(|it| it.contains(layer))
        {
            return vec!["It is not in the tree.".to_owned()];
        }
        if self.report.damaged_pixels == 0 {
            return vec!["Nothing that shows has changed, so no layer is drawn.".to_owned()];
        }
        let is_drawn = |host| self.costs.iter().any(|cost| cost.id == host);
        let lineage = Lineage::new(forest, is_drawn);
        let subject = Subject {
            explanation: self,
            forest,
            layer,
            heights: lineage.from(layer).zip(0..).collect(),
            is_drawn: is_drawn(layer),
            views: self.views.iter().filter(|it| it.id == layer).collect(),
            direct: self.direct.iter().filter(|it| it.id == layer).collect(),
        };
        [subject.culling(), subject.having_views(), subject.keeping()].concat()
    }
}

struct Subject<'a> {
    explanation: &'a Explanation,
    forest: &'a Forest<'a>,
    layer: LayerId,
    /// How far above it each of its ancestors is. It is there itself, with 0.
    heights: FxHashMap<LayerId, usize>,
    /// Whether it shades any pixel, or a layer inside it does.
    is_drawn: bool,
    views: Vec<&'a ExplainedView>,
    direct: Vec<&'a ExplainedDirect>,
}

impl Subject<'_> {
    /// The one of `all` that is about the layer, or else about its nearest ancestor.
    fn nearest<T>(&self, all: impl Iterator<Item = T>, id: impl Fn(&T) -> LayerId) -> Option<T> {
        let related = all.filter_map(|it| Some((*self.heights.get(&id(&it))?, it)));
        let (_, nearest) = related.min_by_key(|&(height, _)| height)?;
        Some(nearest)
    }

    /// The nearest view of an ancestor that is there for later frames, or from earlier ones.
    fn lasting_view_around(&self) -> Option<&ExplainedView> {
        let views = self.explanation.views.iter();
        let lasting = views.filter(|view| view.outlives_frame && view.id != self.layer);
        self.nearest(lasting, |view| view.id)
    }

    fn culling(&self) -> Vec<String> {
        let culled = &self.explanation.culled;
        let mut sentences = vec![self.drawn_or_not()];
        let content = culled
            .iter()
            .find(|it| it.id == self.layer && it.content_only);
        sentences.extend(content.map(|it| format!("Its own content is culled: {}.", it.why())));
        sentences
    }

    fn drawn_or_not(&self) -> String {
        let Explanation {
            culled, chunked, ..
        } = self.explanation;
        let wholes = culled.iter().filter(|it| !it.content_only);
        let culled = self.nearest(wholes, |it| it.id).filter(|_| !self.is_drawn);
        if let Some(culled) = culled {
            let (ancestor, why) = (&culled.layer, culled.why());
            if culled.id == self.layer {
                format!("It is culled: {why}.")
            } else {
                format!("It is culled with {ancestor:?}, of which this holds: {why}.")
            }
        } else if self.nearest(chunked.iter(), |&&it| it).is_some() {
            "It is drawn in a chunk with its small neighbours, which is culled only as a whole."
                .to_owned()
        } else if self.is_drawn {
            "It is not culled: it reaches pixels that are to be drawn, and that nothing hides."
                .to_owned()
        } else if let Some(view) = self.lasting_view_around() {
            let ancestor = &view.layer;
            format!("It is not drawn: what shows of it comes from the kept view of {ancestor:?}.")
        } else if let Some(sharer) = self.sharer_around() {
            format!("It is not drawn: {sharer:?} shows the view of a layer that looks the same.")
        } else {
            "It is not drawn: it shows nothing in the pixels that are to be drawn.".to_owned()
        }
    }

    /// The name of the nearest ancestor that shows the view of another layer.
    fn sharer_around(&self) -> Option<String> {
        let shared = self.nearest(self.explanation.shared_views.iter(), |it| it.reader)?;
        Some(name(self.forest, shared.reader))
    }

    fn having_views(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        let mut views = self.views.clone();
        views.sort_by_key(|view| view.reason);
        for alike in views.chunk_by(|a, b| a.reason == b.reason) {
            let ([width, height], reason) = (alike[0].size, alike[0].reason);
            sentences.push(match alike.len() {
                1 => format!("It has a view of {width} × {height} pixels: {reason}."),
                count => format!("It has {count} views, each for this reason: {reason}."),
            });
        }
        let mut shared = self.explanation.shared_views.iter();
        if let Some(shared) = shared.find(|it| it.reader == self.layer) {
            let ExplainedView { layer, reason, .. } = &self.explanation.views[shared.view];
            sentences.push(format!("It shares a view with {layer:?}: {reason}."));
        }
        let start = if sentences.is_empty() {
            "It has no view"
        } else {
            "It needs no other view"
        };
        let direct = self.direct.iter().filter(|it| !it.is_about_keeping);
        sentences.extend(direct.map(|it| format!("{start}: {}.", it.reason)));
        if sentences.is_empty() {
            let why = if self.is_drawn {
                "no effect must treat several of its items as one"
            } else {
                "it is not drawn"
            };
            sentences.push(format!("{start}: {why}."));
        }
        sentences
    }

    fn keeping(&self) -> Vec<String> {
        let obstacles = self.direct.iter().filter(|it| it.is_about_keeping);
        let mut sentences: Vec<_> = obstacles.map(|it| as_sentence(it.reason)).collect();
        let lasting = || self.views.iter().filter(|view| view.outlives_frame);
        if lasting().any(|view| !view.kept) {
            let drawn: u64 = lasting().map(|view| view.pixels).sum();
            sentences.push(format!(
                "It is kept for later frames. This one shades {drawn} pixels to bring that up to date."
            ));
        } else if lasting().next().is_some() {
            sentences.push(
                "It is kept from an earlier frame, and none of that is drawn again.".to_owned(),
            );
        } else if !sentences.is_empty() {
            // An obstacle says it all.
        } else if let Some(ExplainedView { layer, .. }) = self.lasting_view_around() {
            sentences.push(format!("It is kept only as a part of {layer:?}."));
        } else {
            sentences.push(format!("It is not kept: {}.", self.why_never_kept()));
        }
        sentences
    }

    fn why_never_kept(&self) -> &'static str {
        if self.layer == self.forest.host().root() {
            "the output holds its pixels from frame to frame"
        } else if !self.views.is_empty() {
            "its views depend on what is behind it or only feed a blur, or keeping is switched off"
        } else if self.is_drawn {
            "only a subtree with many layers or much overdraw, under no effect, gets a view for that"
        } else {
            "only what is drawn can be"
        }
    }
}

impl ExplainedLayer {
    /// Its reason, with the layers that hide it.
    pub(super) fn why(&self) -> String {
        let mut why = self.reason.to_owned();
        for (index, hider) in self.hidden_by.iter().enumerate() {
            why += &format!("{} {hider:?}", if index == 0 { " by" } else { "," });
        }
        why
    }
}

fn as_sentence(clause: &str) -> String {
    let (first, rest) = clause.split_at(1);
    format!("{}{rest}.", first.to_uppercase())
}
