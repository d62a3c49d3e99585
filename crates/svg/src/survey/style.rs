//! The properties of an element, wherever they are declared.

use std::cell::Cell;

use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, Rule, StyleSheet};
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
}

impl<'a> Styles<'a> {
    pub(super) fn new(document: &Document<'_>, sheets: &'a [String]) -> Result<Self, SvgError> {
        let rules = sheets.iter().flat_map(|it| StyleSheet::parse(it).rules);
        let rules: Vec<_> = rules.collect();
        let elements = document.descendants().filter(Node::is_element).count();
        check_rules_tried(rules.len(), elements as u64)?;
        check_ancestors_tried(&rules, document)?;
        let links = |&index: &usize| {
            let mut declarations = rules[index].declarations.iter();
            declarations.any(|it| it.value.contains("url("))
        };
        let linking = (0..rules.len()).filter(links).collect();
        Ok(Self { rules, linking })
    }

    /// The names and values of those of an element's properties that may refer to another.
    pub(super) fn links(&self, element: Node<'a, 'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
        let rules = self.linking.iter().map(|&index| &self.rules[index]);
        let matching = rules.filter(move |rule| {
            rule.selector.matches(&Selected {
                node: element,
                steps: &Cell::new(0),
            })
        });
        let declared = matching.flat_map(|rule| &rule.declarations);
        let own = attributes(element).chain(inline(element));
        own.chain(declared.map(|it| (it.name, it.value)))
    }
}

pub(super) fn check_rules_tried(rules: usize, elements: u64) -> Result<(), SvgError> {
    if rules as u64 * elements <= limits::RULES_TRIED {
        return Ok(());
    }
    Err(SvgError::limit(format!(
        "{rules} style rules times {elements} elements are past the limit of {}",
        limits::RULES_TRIED
    )))
}

/// The matcher backtracks, so `x g g g rect` tries each choice of three among the ancestors.
fn check_ancestors_tried(rules: &[Rule<'_>], document: &Document<'_>) -> Result<(), SvgError> {
    let steps = Cell::new(0);
    let has_parts = |rule: &&Rule<'_>| rule.selector.to_string().contains(' ');
    for rule in rules.iter().filter(has_parts) {
        for node in document.descendants().filter(Node::is_element) {
            rule.selector.matches(&Selected {
                node,
                steps: &steps,
            });
        }
        if steps.get() > limits::ANCESTORS_TRIED {
            return Err(SvgError::limit(format!(
                "its selectors look at more ancestors than the limit of {}",
                limits::ANCESTORS_TRIED
            )));
        }
    }
    Ok(())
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

struct Selected<'a> {
    node: Node<'a, 'a>,
    /// Counts the steps to a parent. Past their limit there is none, which ends the search.
    steps: &'a Cell<u64>,
}

impl simplecss::Element for Selected<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.steps.set(self.steps.get() + 1);
        let node = self.node.parent_element()?;
        (self.steps.get() <= limits::ANCESTORS_TRIED).then_some(Self { node, ..*self })
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        let node = self.node.prev_sibling_element()?;
        Some(Self { node, ..*self })
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.node.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.node
            .attribute(name)
            .is_some_and(|it| operator.matches(it))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.node.prev_sibling_element().is_none()
    }
}
