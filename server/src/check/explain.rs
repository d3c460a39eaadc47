//! The page of each code, and the reference that is made of them all.

use super::Code;

impl Code {
    /// Returns its name, its severity and its page, in Markdown.
    pub fn explanation(self) -> String {
        format!("## {}\n\nSeverity: {}.\n\n{}", self.name(), self.severity().name(), self.page())
    }

    /// Returns the first sentence of its page.
    pub fn summary(self) -> String {
        let paragraph = self.page().split("\n\n").next().unwrap_or_default().replace('\n', " ");
        paragraph.split_inclusive(". ").next().unwrap_or_default().trim_end().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    /// Returns the files of one example as a fixture. A line of just `` `name`: `` names the file in the block after it.
    fn files(example: &str) -> String {
        let chunks: Vec<&str> = example.split("```").collect();
        let mut fixture = String::new();
        for pair in chunks.chunks_exact(2) {
            let caption = pair[0].trim_end().strip_suffix("`:");
            let name = caption.and_then(|it| it.rsplit('`').next()).unwrap_or("main.exp");
            let (_language, text) = pair[1].split_once('\n').unwrap();
            fixture.push_str(&format!("//- {name}\n{}", expand_ellipses(text)));
        }
        fixture
    }

    /// Writes out the thousands of terms or hundreds of entities for which a page has `…`.
    fn expand_ellipses(text: &str) -> String {
        let chain: String =
            (1..600).map(|n| format!("ENTITY e{n} SUBTYPE OF (e{}); END_ENTITY;\n", n - 1)).collect();
        text.replace("… + ", &"1 + ".repeat(3000)).replace("…\nENTITY", &(chain + "ENTITY"))
    }

    /// Returns the codes that are reported with `code` turned on. A house rule needs no other setting.
    fn codes(code: Code, fixture: String) -> Vec<Code> {
        let run = move || {
            let settings = serde_json::json!({ "severity": { code.name(): code.severity().name() } });
            let analysis = Fixture::with_settings(&fixture, &settings).analysis;
            let all = analysis.own_files().flat_map(|file| analysis.diagnostics(file, &|| false).unwrap());
            all.map(|diagnostic| diagnostic.code).collect()
        };
        crate::threads::spawn("example", run).unwrap().join().unwrap()
    }

    #[test]
    fn each_wrong_example_has_its_code_and_each_right_one_is_clean() {
        for &code in Code::ALL.iter().filter(|code| !code.is_about_data()) {
            let (before, right) = code.page().split_once("\nRight").unwrap();
            let (given, wrong) = before.split_once("\nWrong").unwrap();
            let found = codes(code, files(given) + &files(wrong));
            // This one cannot happen without its cause.
            let others = found
                .iter()
                .filter(|&&it| it != code && (code, it) != (Code::MaybeInMissingSchema, Code::UnknownSchema));
            assert!(found.contains(&code) && others.count() == 0, "{}: {found:?}", code.name());
            assert_eq!(codes(code, files(given) + &files(right)), [], "{}", code.name());
        }
    }

    #[test]
    fn the_reference_is_current() {
        let mut page = "# Diagnostics\n\n<!-- Made from server/src/check/pages: `UPDATE_DOCS=1 cargo test`. -->\n\n\
            `express-lsp explain CODE` prints one of these. [Usage](usage.md#living-with-findings) says how to \
            change or accept them.\n\n| Code | Severity | Meaning |\n| --- | --- | --- |\n"
            .to_owned();
        page.extend(Code::ALL.iter().map(|it| {
            format!("| [{0}](#{0}) | {1} | {2} |\n", it.name(), it.severity().name(), it.summary())
        }));
        page.extend(Code::ALL.iter().map(|code| format!("\n{}", code.explanation())));
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/diagnostics.md");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, &page).unwrap();
        }
        assert!(std::fs::read_to_string(path).unwrap() == page, "stale: run `UPDATE_DOCS=1 cargo test`");
    }
}
