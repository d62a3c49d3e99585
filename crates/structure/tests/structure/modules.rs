//! Reads a crate into a table of modules: what each defines, imports and mentions.
//!
//! It starts at `lib.rs` and follows `mod` declarations. Whatever is under `#[cfg(test)]` is left
//! out, and so are attributes, which include doc comments. A `use` inside a function counts as one
//! of its module.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, ImplItem, Item, UseTree, Visibility};

/// The segments of a path: `a::b::C` is `["a", "b", "C"]`.
pub(crate) type ItemPath = Vec<String>;

/// Gives the text of a file, if there is one.
pub(crate) type ReadFile<'a> = &'a dyn Fn(&str) -> Option<String>;

#[derive(Default)]
pub(crate) struct Crate {
    /// By their paths from the root, whose own path is empty.
    pub(crate) modules: BTreeMap<ItemPath, Module>,
}

#[derive(Default)]
pub(crate) struct Module {
    /// An inline module has the file of its parent.
    pub(crate) file: String,
    /// The names of its items, apart from modules.
    pub(crate) definitions: BTreeSet<String>,
    pub(crate) imports: Vec<Import>,
    /// The paths before each `::*`.
    pub(crate) globs: Vec<ItemPath>,
    /// Every path outside `use` declarations, as it is written.
    pub(crate) mentions: BTreeSet<ItemPath>,
}

/// One leaf of a `use` declaration.
pub(crate) struct Import {
    pub(crate) path: ItemPath,
    /// What the module calls it.
    pub(crate) name: String,
    pub(crate) is_reexport: bool,
}

impl Crate {
    /// Reads the crate whose `lib.rs` is in `folder`.
    pub(crate) fn parse(folder: &str, read: ReadFile<'_>) -> Self {
        let mut parser = Parser {
            folder,
            read,
            parsed: Self::default(),
        };
        parser.add_file(&[], &[format!("{folder}/lib.rs")]);
        parser.parsed
    }
}

struct Parser<'a> {
    folder: &'a str,
    read: ReadFile<'a>,
    parsed: Crate,
}

impl Parser<'_> {
    /// Adds the module at `path` from the first of the `candidates` that exists.
    fn add_file(&mut self, path: &[String], candidates: &[String]) {
        let (file, text) = candidates
            .iter()
            .find_map(|file| Some((file, (self.read)(file)?)))
            .unwrap_or_else(|| panic!("cannot read any of {candidates:?}"));
        let syntax = syn::parse_file(&text).unwrap_or_else(|error| panic!("{file}: {error}"));
        if !is_for_tests(&syntax.attrs) {
            self.add_module(path, file, &syntax.items);
        }
    }

    fn add_module(&mut self, path: &[String], file: &str, items: &[Item]) {
        let mut module = Module {
            file: file.to_owned(),
            ..Module::default()
        };
        for item in items.iter().filter(|item| !is_for_tests(attributes(item))) {
            if let Item::Mod(child) = item {
                self.add_child(path, file, child);
            } else {
                module.definitions.extend(defined_name(item));
                module.visit_item(item);
            }
        }
        self.parsed.modules.insert(path.to_vec(), module);
    }

    fn add_child(&mut self, parent: &[String], parent_file: &str, child: &syn::ItemMod) {
        let path = joined(parent, &child.ident);
        if let Some((_, items)) = &child.content {
            self.add_module(&path, parent_file, items);
        } else {
            let stem = format!("{}/{}", self.folder, path.join("/"));
            self.add_file(&path, &[format!("{stem}.rs"), format!("{stem}/mod.rs")]);
        }
    }
}

impl Module {
    fn add_imports(&mut self, prefix: &[String], tree: &UseTree, is_reexport: bool) {
        let (leaf, rename) = match tree {
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
            UseTree::Glob(_) => return self.globs.push(prefix.to_vec()),
            UseTree::Path(step) => {
                return self.add_imports(&joined(prefix, &step.ident), &step.tree, is_reexport);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_imports(prefix, tree, is_reexport);
                }
                return;
            }
        };
        let path = if leaf == "self" {
            prefix.to_vec()
        } else {
            joined(prefix, leaf)
        };
        let name = rename.unwrap_or_else(|| path[path.len() - 1].clone());
        self.imports.push(Import {
            path,
            name,
            is_reexport,
        });
    }

    /// A macro's arguments have no grammar, so any run of names with `::` between them is taken for
    /// a path, unless it follows the dot of a field or a method.
    fn add_paths_in_tokens(&mut self, tokens: TokenStream) {
        let mut path = ItemPath::new();
        // The punctuation since the last other token.
        let mut separator = String::new();
        for token in tokens {
            match token {
                TokenTree::Punct(punct) => {
                    separator.push(punct.as_char());
                    continue;
                }
                TokenTree::Ident(name) if separator == "::" => path.push(name.to_string()),
                TokenTree::Ident(_) if separator == "." => self.mention(std::mem::take(&mut path)),
                TokenTree::Ident(name) => {
                    self.mention(std::mem::replace(&mut path, vec![name.to_string()]));
                }
                TokenTree::Group(group) => self.add_paths_in_tokens(group.stream()),
                TokenTree::Literal(_) => {}
            }
            separator.clear();
        }
        self.mention(path);
    }

    fn mention(&mut self, path: ItemPath) {
        if !path.is_empty() {
            self.mentions.insert(path);
        }
    }
}

impl Visit<'_> for Module {
    fn visit_attribute(&mut self, _: &Attribute) {}

    fn visit_impl_item(&mut self, item: &ImplItem) {
        if !matches!(item, ImplItem::Fn(method) if is_for_tests(&method.attrs)) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let is_reexport = !matches!(item.vis, Visibility::Inherited);
        self.add_imports(&[], &item.tree, is_reexport);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names = path
            .segments
            .iter()
            .map(|segment| segment.ident.to_string());
        self.mention(names.collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_paths_in_tokens(call.tokens.clone());
    }
}

pub(crate) fn joined(path: &[String], name: &impl ToString) -> ItemPath {
    [path, &[name.to_string()]].concat()
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| {
        let condition = attribute.parse_args::<syn::Ident>();
        attribute.path().is_ident("cfg") && condition.is_ok_and(|condition| condition == "test")
    })
}

fn attributes(item: &Item) -> &[Attribute] {
    match item {
        Item::Const(item) => &item.attrs,
        Item::Enum(item) => &item.attrs,
        Item::Fn(item) => &item.attrs,
        Item::Impl(item) => &item.attrs,
        Item::Macro(item) => &item.attrs,
        Item::Mod(item) => &item.attrs,
        Item::Static(item) => &item.attrs,
        Item::Struct(item) => &item.attrs,
        Item::Trait(item) => &item.attrs,
        Item::Type(item) => &item.attrs,
        Item::Use(item) => &item.attrs,
        _ => &[],
    }
}

fn defined_name(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Macro(item) => return name_defined_by_macro(item),
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        Item::Union(item) => &item.ident,
        _ => return None,
    };
    Some(name.to_string())
}

/// The name of a `macro_rules!`, or of the type in a call such as `bitflags! { struct Name … }`.
fn name_defined_by_macro(item: &syn::ItemMacro) -> Option<String> {
    let words = item
        .mac
        .tokens
        .clone()
        .into_iter()
        .map(|token| token.to_string());
    let type_name = || {
        words
            .skip_while(|word| word != "struct" && word != "enum")
            .nth(1)
    };
    item.ident
        .as_ref()
        .map(ToString::to_string)
        .or_else(type_name)
}
