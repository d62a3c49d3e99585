//! Small made-up crates, which show what the rules catch and what they let pass.

use crate::imports::ImportGraph;
use crate::modules::Crate;
use crate::{circles, tree_types};

/// Takes the name and the text of each file.
fn made_up(files: &[(&str, &str)]) -> Crate {
    Crate::parse("src", &|wanted| {
        let (_, text) = files
            .iter()
            .find(|(name, _)| wanted == format!("src/{name}"))?;
        Some((*text).to_owned())
    })
}

fn circles_in(files: &[(&str, &str)], allowed: &[&str]) -> Vec<String> {
    let circles = circles::find(&ImportGraph::of(&made_up(files)), allowed);
    circles
        .iter()
        .map(|circle| circle.to_string().replace('\n', " "))
        .collect()
}

/// Whether `a.rs` with this text closes a circle with `b/inner.rs`, which takes `A` from it.
fn closes_a_circle(text: &str) -> bool {
    let text = format!("pub struct A; {text}");
    let files = [
        ("lib.rs", "mod a; mod b; pub use a::A; pub use b::*;"),
        ("a.rs", &text),
        (
            "b/mod.rs",
            "mod inner; pub use self::inner::{Inner as B, inner};",
        ),
        (
            "b/inner.rs",
            "pub struct Inner(crate::A); pub fn inner() {}",
        ),
    ];
    !circles_in(&files, &[]).is_empty()
}

#[test]
fn a_circle_through_re_exports_is_spelled_out() {
    let files = [
        ("lib.rs", "mod a; mod b; pub use a::A; pub use b::*;"),
        ("a.rs", "use crate::B; pub struct A(Box<B>);"),
        ("b.rs", "use super::A; pub struct B(Option<A>);"),
    ];
    assert_eq!(
        circles_in(&files, &[]),
        ["src/a.rs takes `B` from src/b.rs takes `A` from src/a.rs"]
    );
}

#[test]
fn every_way_to_name_an_item_counts() {
    for text in [
        "use crate::B as _;",
        "use super::*; fn f(_: B) {}",
        "use crate::b::{self}; fn f() { b::inner() }",
        "pub use crate::B; fn f(_: B) {}",
        "fn f(_: Vec<super::b::B>) {}",
        "fn f() { use crate::inner; }",
        "fn f() { assert!(g(crate::B::new())) }",
        "mod inline { use super::super::B; }",
    ] {
        assert!(closes_a_circle(text), "{text}");
    }
}

#[test]
fn re_exports_tests_and_documentation_do_not_count() {
    for text in [
        "pub(crate) use crate::B;",
        "use super::*; fn f(a: A) { assert!(a.inner) }",
        "use super::*; use other::B; fn f(_: B) {}",
        "#[cfg(test)] mod tests { use crate::B; }",
        "#[cfg(test)] mod tests;",
        "/// See [`crate::B`].\nfn f() {}",
    ] {
        assert!(!closes_a_circle(text), "{text}");
    }
}

#[test]
fn an_allowed_circle_takes_in_no_other_file() {
    let files = |text_of_c| {
        [
            ("lib.rs", "mod a; mod b; mod c;"),
            ("a.rs", "pub struct A(crate::b::B);"),
            ("b.rs", "pub struct B(crate::a::A, crate::c::C);"),
            ("c.rs", text_of_c),
        ]
    };
    let allowed = ["src/a.rs", "src/b.rs"];
    assert!(circles_in(&files("pub struct C;"), &allowed).is_empty());
    assert_eq!(
        circles_in(&files("pub struct C(crate::a::A);"), &allowed).len(),
        1
    );
}

#[test]
fn the_tree_is_found_only_as_a_type() {
    let source = made_up(&[
        ("lib.rs", "mod a; mod b; mod from_tree;"),
        (
            "a.rs",
            "use tree::Forest as F; fn f() { vec![tree::Tree::new()]; }",
        ),
        (
            "b.rs",
            "/// A [`Tree`].\nfn f() { Content::Tree(0); } #[cfg(test)] use tree::Tree;",
        ),
        ("from_tree.rs", "use tree::SharedTree;"),
    ]);
    assert_eq!(
        Vec::from_iter(tree_types::offences(&source)),
        ["src/a.rs names `Forest`", "src/a.rs names `Tree`"]
    );
}
