//! Filters.
//!
//! A filter is a graph of primitives. Each becomes a layer that is clipped to its region and holds
//! its inputs, so the graph unfolds into a tree with the filtered element at its leaves.

use std::sync::Arc;

use plyfold_geometry::{Color, Rect, Transform, Vector};
use plyfold_tree::{Content, Filter, Layer};
use usvg::filter::{self, Input, Kind};
use usvg::{Group, PositiveF32};

use super::primitives::{
    color_filter, composited, is_subtraction, leaf_count, producer, transfer, unsupported,
};
use super::{Builder, Parent, Result, called, convert, linear_light};

/// A blur along one axis only is a round one in a space that is so many times thinner.
const THINNEST_BLUR: f64 = 1e-3;

/// Each leaf draws the element again, and a graph that reads its results twice doubles them.
const MOST_LEAVES: u64 = 256;

/// One filter of an element.
#[derive(Clone, Copy)]
struct Graph<'a> {
    group: &'a Group,
    /// Those that apply before it.
    earlier: &'a [Arc<filter::Filter>],
    filter: &'a filter::Filter,
}

impl Graph<'_> {
    /// A group that is clipped to `region`. A CSS function has none, though usvg makes one up.
    fn clipped_to(&self, region: Rect) -> Layer {
        match is_css_function(self.filter) {
            true => Layer::group(),
            false => Layer::group().with_clip(region),
        }
    }
}

/// An input, as the primitive with this index sees it.
#[derive(Clone, Copy)]
struct Source<'a> {
    graph: Graph<'a>,
    reader: usize,
    input: &'a Input,
}

impl Builder<'_, '_> {
    /// Adds the children of `group`, through `filters`.
    pub(super) fn filtered(
        &mut self,
        parent: Parent,
        group: &Group,
        filters: &[Arc<filter::Filter>],
    ) -> Result {
        let Some((filter, earlier)) = filters.split_last() else {
            return self.children(parent, group, Transform::IDENTITY);
        };
        let name = || called("filter", filter.id());
        if let Some(element) = filter
            .primitives()
            .iter()
            .find_map(|it| unsupported(it.kind()))
        {
            self.warn(format!(
                "{} is left out, as {element} cannot be drawn",
                name()
            ));
            return self.filtered(parent, group, earlier);
        }
        if leaf_count(filter) > MOST_LEAVES {
            self.warn(format!(
                "{} is left out, as it would draw more than {MOST_LEAVES} copies",
                name()
            ));
            return self.filtered(parent, group, earlier);
        }
        if linear_light::makes_a_difference(filter, group) {
            self.warn(format!(
                "{} mixes colours in sRGB, not in linearRGB as it asks",
                name()
            ));
        }
        let graph = Graph {
            group,
            earlier,
            filter,
        };
        match filter.primitives().len().checked_sub(1) {
            Some(last) => self.primitive(parent, graph, last),
            None => Ok(()),
        }
    }

    /// Adds `layer`, with an input in it.
    fn holding(&mut self, parent: Parent, layer: Layer, source: Source<'_>) -> Result {
        let Source {
            graph,
            reader,
            input,
        } = source;
        let parent = self.insert(parent, layer)?;
        if let Some(index) = producer(graph.filter, reader, input) {
            return self.primitive(parent, graph, index);
        }
        let mut element = graph.clipped_to(convert::rect(graph.filter.rect().to_rect()));
        if *input == Input::SourceAlpha {
            element.filters.push(Filter::Brightness(0.0));
        }
        let element = self.insert(parent, element)?;
        self.filtered(element, graph.group, graph.earlier)
    }

    fn primitive(&mut self, parent: Parent, graph: Graph<'_>, index: usize) -> Result {
        let primitive = &graph.filter.primitives()[index];
        let own_region = convert::rect(primitive.rect().to_rect());
        let region = own_region.intersection(&convert::rect(graph.filter.rect().to_rect()));
        let Some(region) = region else { return Ok(()) };
        let parent = self.insert(parent, graph.clipped_to(region))?;
        let source = |input| Source {
            graph,
            reader: index,
            input,
        };
        let mut combine = |behind, behind_layer, in_front, front_layer| {
            self.holding(parent, behind_layer, source(behind))?;
            self.holding(parent, front_layer, source(in_front))
        };
        match primitive.kind() {
            Kind::Blend(it) => {
                let front = Layer::group().with_blend(convert::blend_mode(it.mode()));
                combine(it.input2(), Layer::group(), it.input1(), front)
            }
            Kind::Composite(it) => {
                let (behind, front) = composited(it.operator()).unwrap_or_default();
                combine(it.input2(), behind, it.input1(), front)?;
                if is_subtraction(it.operator()) {
                    let name = called("filter", graph.filter.id());
                    self.warn(format!(
                        "{name} subtracts; that is drawn as the operator `out`"
                    ));
                }
                Ok(())
            }
            Kind::Merge(it) => {
                let mut inputs = it.inputs().iter();
                inputs.try_for_each(|input| self.holding(parent, Layer::group(), source(input)))
            }
            Kind::Offset(it) => {
                let offset = Transform::translate(it.dx().into(), it.dy().into());
                self.holding(
                    parent,
                    Layer::group().with_transform(offset),
                    source(it.input()),
                )
            }
            Kind::GaussianBlur(it) => {
                let sigmas = [it.std_dev_x(), it.std_dev_y()];
                self.blurred(parent, sigmas, source(it.input()), |sigma, _| {
                    Filter::Blur(sigma)
                })
            }
            Kind::DropShadow(it) => {
                let color = convert::color(it.color(), it.opacity().get());
                let shadow = |sigma, [x, y]: [f64; 2]| {
                    let offset = Vector::new(f64::from(it.dx()) / x, f64::from(it.dy()) / y);
                    Filter::drop_shadow(offset, sigma, color)
                };
                self.blurred(
                    parent,
                    [it.std_dev_x(), it.std_dev_y()],
                    source(it.input()),
                    shadow,
                )
            }
            Kind::ColorMatrix(it) => self.holding(
                parent,
                recolored(color_filter(it.kind()), region),
                source(it.input()),
            ),
            Kind::ComponentTransfer(it) => {
                let filter = transfer(it).map_or(Filter::Brightness(1.0), Filter::Matrix);
                self.holding(parent, recolored(filter, region), source(it.input()))
            }
            Kind::Flood(it) => {
                let color = convert::color(it.color(), it.opacity().get());
                self.insert(parent, Layer::color(color, region)).map(drop)
            }
            Kind::Image(it) => {
                let corner = Transform::translate(own_region.min.x, own_region.min.y);
                self.children(parent, it.root(), corner)
            }
            _ => Ok(()),
        }
    }

    /// Our blurs are round, so one that is not is done in a stretched space. `filter` is given the
    /// deviation there, and the stretch.
    fn blurred(
        &mut self,
        parent: Parent,
        sigmas: [PositiveF32; 2],
        source: Source<'_>,
        filter: impl FnOnce(f64, [f64; 2]) -> Filter,
    ) -> Result {
        let [across, down] = sigmas.map(|sigma| f64::from(sigma.get()));
        if across == down {
            return self.holding(
                parent,
                Layer::group().with_filter(filter(across, [1.0; 2])),
                source,
            );
        }
        let sigma = across.max(down);
        let [x, y] = [across, down].map(|own| (own / sigma).max(THINNEST_BLUR));
        let stretched = Layer::group().with_transform(Transform::scale(x, y));
        let stretched = self.insert(parent, stretched.with_filter(filter(sigma, [x, y])))?;
        let back = Layer::group().with_transform(Transform::scale(1.0 / x, 1.0 / y));
        self.holding(stretched, back, source)
    }
}

/// usvg tells only by the names that it gives.
fn is_css_function(filter: &filter::Filter) -> bool {
    let number = filter.id().strip_prefix("filter");
    let is_numbered = number.is_some_and(|it| it.parse::<u32>().is_ok());
    is_numbered && matches!(filter.primitives(), [only] if only.result() == "result")
}

/// A matrix that makes transparent pixels show fills the box around its layer, so that gets the
/// size of the region.
fn recolored(filter: Filter, region: Rect) -> Layer {
    let mut layer = Layer::group().with_filter(filter);
    if filter
        .color_matrix()
        .is_some_and(|matrix| matrix.fills_transparency())
    {
        layer.content = Content::Color(Color::TRANSPARENT, region);
    }
    layer
}
