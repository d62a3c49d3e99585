//! The properties of an element, wherever they are declared.

use simplecss::{
    AttributeOperator, DeclarationTokenizer, PseudoClass, Rule, SelectorToken, SelectorTokenizer,
    StyleSheet,
};
use usvg::roxmltree::{Document, Node};

use super::is_of_svg;
use crate::{SvgError, limits};

/// The text of each `<style>`, without its comments.
pub(super) fn sheets(document: &Document<'_>) -> Vec<String> {
    let styles = document.descendants().filter(is_of_svg);
    let styles = styles.filter(|it| it.tag_name().name() == "style");
    let text = |style: Node<'_, '_>| style.children().filter_map(|it| it.text()).collect();
    styles.map(text).map(without_comments).collect()
}

fn without_comments(sheet: String) -> String {
    let mut pieces = sheet.split("/*");
    let first = pieces.next().unwrap_or_default();
    let others = pieces.filter_map(|piece| Some(piece.split_once("*/")?.1));
    [first].into_iter().chain(others).collect()
}

pub(super) struct Styles<'a> {
    pub(super) rules: Vec<Rule<'a>>,
    /// The indices of those that have a `url()`.
    linking: Vec<usize>,
    /// How often the rules may be tried for one element.
    tries: f64,
}

impl<'a> Styles<'a> {
    pub(super) fn new(document: &Document<'_>, sheets: &'a [String]) -> Result<Self, SvgError> {
        let rules = sheets.iter().flat_map(|it| StyleSheet::parse(it).rules);
        let rules: Vec<_> = rules.collect();
        let elements = document.descendants().filter(Node::is_element).count();
        let depth = mean_depth(document);
        let tries = rules.iter().map(|rule| tries(rule, depth)).sum();
        let links = |&index: &usize| {
            let mut declarations = rules[index].declarations.iter();
            declarations.any(|it| it.value.contains("url("))
        };
        let linking = (0..rules.len()).filter(links).collect();
        let styles = Self {
            rules,
            linking,
            tries,
        };
        styles.check_tries(elements as u64)?;
        Ok(styles)
    }

    pub(super) fn check_tries(&self, elements: u64) -> Result<(), SvgError> {
        if self.tries * elements as f64 <= limits::RULES_TRIED as f64 {
            return Ok(());
        }
        Err(SvgError::limit(format!(
            "{} style rules times {elements} elements are past the limit of {}, counting each way to match",
            self.rules.len(),
            limits::RULES_TRIED
        )))
    }

    /// The names and values of those of an element's properties that may refer to another.
    pub(super) fn links(&self, element: Node<'a, 'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
        let rules = self.linking.iter().map(|&index| &self.rules[index]);
        let matching = rules.filter(move |rule| rule.selector.matches(&Selected(element)));
        let declared = matching.flat_map(|rule| &rule.declarations);
        let own = attributes(element).chain(inline(element));
        own.chain(declared.map(|it| (it.name, it.value)))
    }
}

/// How many ancestors an element has.
fn mean_depth(document: &Document<'_>) -> usize {
    let elements = document.descendants().filter(Node::is_element);
    // A node's descendants are a range, so they are counted in one step.
    let (count, inside) = elements.fold((0, 0), |(count, inside), element| {
        (count + 1, inside + element.descendants().len() - 1)
    });
    inside.div_ceil(document.descendants().len().max(count))
}

/// The matcher backtracks: each space in a selector may stand for any ancestor.
fn tries(rule: &Rule<'_>, depth: usize) -> f64 {
    let selector = rule.selector.to_string();
    let tokens = SelectorTokenizer::from(selector.as_str()).map_while(Result::ok);
    let spaces = tokens
        .filter(|it| *it == SelectorToken::DescendantCombinator)
        .count();
    let chosen = spaces.min(depth / 2);
    (0..chosen)
        .map(|index| (depth - index) as f64 / (index + 1) as f64)
        .product()
}

pub(super) fn attributes<'a>(element: Node<'a, 'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let own = element.attributes().filter(|it| it.namespace().is_none());
    let own = own.filter(|it| !matches!(it.name(), "style" | "href"));
    own.map(|it| (it.name(), it.value()))
}

/// What its `style` attribute declares.
pub(super) fn inline<'a>(element: Node<'a, 'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let style = element.attribute("style").unwrap_or_default();
    DeclarationTokenizer::from(style).map(|it| (it.name, it.value))
}

struct Selected<'a>(Node<'a, 'a>);

impl simplecss::Element for Selected<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0
            .attribute(name)
            .is_some_and(|it| operator.matches(it))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
