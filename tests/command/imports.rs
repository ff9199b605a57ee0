//! No file imports one that imports it, so that a module can be read from the bottom up.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::visit::{self, Visit};
use syn::{Ident, Token, UseTree};

use crate::manual::{files_under, text};

/// The names from the crate's root down to a module or an item.
type ItemPath = Vec<String>;

/// Each file that is not a test, by the path of its module.
struct Crate(BTreeMap<ItemPath, File>);

struct File {
    name: String,
    /// The paths in its `use` and `mod` lines, and those in its code that start at `crate` or `super`.
    paths: Vec<Import>,
}

struct Import {
    path: ItemPath,
    /// The name that a `use` line binds.
    binding: Option<String>,
}

/// Collects the imports of one file.
struct Imports<'a> {
    module: &'a ItemPath,
    found: Vec<Import>,
}

/// Follows one more name of a path.
fn step(path: &mut ItemPath, name: &Ident) {
    match name.to_string().as_str() {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        "self" => {}
        name => path.push(name.into()),
    }
}

impl Imports<'_> {
    /// Adds each leaf of `a::{b, c::d as e}`.
    fn add_tree(&mut self, mut path: ItemPath, tree: &UseTree) {
        let binding = match tree {
            UseTree::Path(inner) => {
                step(&mut path, &inner.ident);
                return self.add_tree(path, &inner.tree);
            }
            UseTree::Group(group) => {
                for item in &group.items {
                    self.add_tree(path.clone(), item);
                }
                return;
            }
            UseTree::Name(leaf) => {
                step(&mut path, &leaf.ident);
                path.last().cloned()
            }
            UseTree::Rename(leaf) => {
                step(&mut path, &leaf.ident);
                Some(leaf.rename.to_string())
            }
            UseTree::Glob(_) => None,
        };
        self.found.push(Import { path, binding });
    }

    fn add_path<'n>(&mut self, names: impl IntoIterator<Item = &'n Ident>) {
        let mut path = self.module.clone();
        for name in names {
            step(&mut path, name);
        }
        self.found.push(Import {
            path,
            binding: None,
        });
    }

    /// syn leaves the arguments of macros and attributes as tokens, so each place in them is tried as a path.
    fn add_paths_in(&mut self, tokens: TokenStream) {
        let scan = |input: ParseStream<'_>| {
            while !input.is_empty() {
                if input.peek(Token![crate]) || input.peek(Token![super]) {
                    let mut names = vec![input.call(Ident::parse_any)?];
                    while input.parse::<Option<Token![::]>>()?.is_some()
                        && input.peek(Ident::peek_any)
                    {
                        names.push(input.call(Ident::parse_any)?);
                    }
                    if names.len() > 1 {
                        self.add_path(&names);
                    }
                } else if let TokenTree::Group(group) = input.parse()? {
                    self.add_paths_in(group.stream());
                }
            }
            Ok(())
        };
        scan.parse2(tokens).unwrap();
    }
}

impl<'ast> Visit<'ast> for Imports<'_> {
    fn visit_item_use(&mut self, item: &'ast syn::ItemUse) {
        self.add_tree(self.module.clone(), &item.tree);
    }

    fn visit_item_mod(&mut self, item: &'ast syn::ItemMod) {
        if item.content.is_none() {
            self.add_path([&item.ident]);
        } else if item.ident != "tests" {
            let module = &[&self.module[..], &[item.ident.to_string()]].concat();
            let mut inner = Imports {
                module,
                found: Vec::new(),
            };
            visit::visit_item_mod(&mut inner, item);
            self.found.append(&mut inner.found);
        }
    }

    /// The `super` of `pub(super)` imports nothing.
    fn visit_visibility(&mut self, _: &'ast syn::Visibility) {}

    fn visit_path(&mut self, path: &'ast syn::Path) {
        let first = &path.segments[0].ident;
        if first == "crate" || first == "super" {
            self.add_path(path.segments.iter().map(|segment| &segment.ident));
        }
        visit::visit_path(self, path);
    }

    fn visit_token_stream(&mut self, tokens: &'ast TokenStream) {
        self.add_paths_in(tokens.clone());
    }
}

fn imports(module: &ItemPath, source: &str) -> Vec<Import> {
    let mut imports = Imports {
        module,
        found: Vec::new(),
    };
    imports.visit_file(&syn::parse_file(source).unwrap());
    imports.found
}

impl Crate {
    /// Takes each file's name under `src/`, and its text.
    fn new<'a>(sources: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut files = BTreeMap::new();
        for (name, source) in sources {
            let stem = name.trim_end_matches(".rs").trim_end_matches("/mod");
            let module: ItemPath = stem.split('/').map(String::from).collect();
            if !module.iter().any(|part| part == "tests") {
                let paths = imports(&module, source);
                files.insert(
                    module,
                    File {
                        name: name.into(),
                        paths,
                    },
                );
            }
        }
        Self(files)
    }

    /// The innermost file on a path.
    fn file_on(&self, path: &[String]) -> Option<(&ItemPath, &File)> {
        let mut prefixes = (1..=path.len()).rev().map(|len| &path[..len]);
        prefixes.find_map(|prefix| self.0.get_key_value(prefix))
    }

    /// The module that defines an item, through any re-exports.
    fn home(&self, path: &[String]) -> Option<&ItemPath> {
        let (module, file) = self.file_on(path)?;
        let Some((name, rest)) = path[module.len()..].split_first() else {
            return Some(module);
        };
        // Another crate's path is read as if it were inside this file, and leads no further.
        let is_its_source = |import: &&Import| {
            import.binding.as_ref() == Some(name)
                && self
                    .file_on(&import.path)
                    .is_some_and(|(other, _)| other != module)
        };
        match file.paths.iter().find(is_its_source) {
            Some(import) => self.home(&[&import.path[..], rest].concat()),
            None => Some(module),
        }
    }

    /// The other files of its own top-level module that a file imports.
    fn imported_by(&self, module: &ItemPath) -> BTreeSet<&ItemPath> {
        let paths = self.0[module].paths.iter();
        paths
            .filter_map(|import| self.home(&import.path))
            .filter(|home| home[0] == module[0] && *home != module)
            .collect()
    }

    /// The shortest chain of imports that leads from a file back to it.
    fn circle_through<'a>(&'a self, start: &'a ItemPath) -> Option<Vec<&'a ItemPath>> {
        let mut seen = BTreeSet::new();
        let mut chains = VecDeque::from([vec![start]]);
        while let Some(chain) = chains.pop_front() {
            for next in self.imported_by(chain[chain.len() - 1]) {
                if next == start {
                    return Some(chain);
                }
                if !seen.contains(next) {
                    seen.insert(next);
                    chains.push_back([&chain[..], &[next]].concat());
                }
            }
        }
        None
    }

    /// Each as "a.rs -> b.rs -> a.rs".
    fn circles(&self) -> Vec<String> {
        let mut circles = BTreeSet::new();
        for mut circle in self.0.keys().filter_map(|file| self.circle_through(file)) {
            let least = (0..circle.len()).min_by_key(|&index| circle[index]);
            circle.rotate_left(least.unwrap());
            circle.push(circle[0]);
            let names: Vec<_> = circle.iter().map(|&file| &*self.0[file].name).collect();
            circles.insert(names.join(" -> "));
        }
        circles.into_iter().collect()
    }
}

#[test]
fn no_file_is_in_an_import_circle() {
    let name = |path: &Path| {
        path.strip_prefix("src")
            .unwrap()
            .to_str()
            .unwrap()
            .replace('\\', "/")
    };
    let sources: Vec<_> = files_under("src", "rs")
        .iter()
        .map(|path| (name(path), text(path)))
        .collect();
    assert!(sources.len() > 100);
    let circles = Crate::new(sources.iter().map(|(name, source)| (&**name, &**source))).circles();
    assert!(
        circles.is_empty(),
        "import circles under src/:\n{}",
        circles.join("\n")
    );
}

#[test]
fn a_circle_is_found_through_re_exports_and_named() {
    let circles = |b: &str| {
        let root = "mod a;\nmod b;\npub use a::A;\npub use b::{Inner as B};\npub struct Shared;\n";
        Crate::new([
            ("m/mod.rs", root),
            ("m/a.rs", "use super::B;\n"),
            ("m/b.rs", b),
        ])
        .circles()
    };
    for b in [
        "// use super::A;\nuse crate::other::A;",
        "pub(super) const TEXT: &str = \"use super::A;\";",
        "mod tests { use super::super::A; }",
    ] {
        assert_eq!(circles(b), [""; 0], "{b}");
    }
    for b in [
        "use crate::m::{A, a::Other};",
        "fn f() { super::a::g(); }",
        "fn f() { assert!((super::a::g::<u8>())); }",
    ] {
        assert_eq!(circles(b), ["m/a.rs -> m/b.rs -> m/a.rs"], "{b}");
    }
    assert!(circles("use super::Shared;").contains(&"m/mod.rs -> m/b.rs -> m/mod.rs".into()));
}
