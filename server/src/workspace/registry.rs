//! A registry of short names: a table with `ENTITY_NAME,SHORT` in each row, as people and spreadsheets save it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::decode;

/// Of two that are in equally many lines, the later one is taken: a comma is the likeliest to stand in a cell.
const DELIMITERS: [char; 4] = [',', '|', ';', '\t'];

/// The headings of the two columns, in lower case and with only their letters.
const ENTITY_HEADINGS: [&str; 6] =
    ["entity", "entityname", "entitydatatypename", "entitylongname", "longname", "name"];
const SHORT_HEADINGS: [&str; 4] = ["short", "shortname", "entityshortname", "abbreviation"];

/// Without a header, the names are sought in so many columns.
const MAX_GUESSED_COLUMNS: usize = 32;

/// A warning gives the cause for so many unreadable rows, and only the line for the rest.
const MAX_EXPLAINED_ROWS: usize = 5;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Registry {
    pub path: PathBuf,
    /// The short name of each entity. Both are in upper case.
    pub names: BTreeMap<String, String>,
    /// What could not be read for sure. Each is a sentence that follows the file's name.
    pub warnings: Vec<String>,
}

struct Row {
    line: usize,
    cells: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
struct Columns {
    entity: usize,
    short: usize,
}

/// A row that is left out.
struct Unreadable {
    line: usize,
    cause: String,
}

impl Registry {
    pub fn read(path: &Path) -> Result<Registry, String> {
        let registry = Registry::parse(&decode::read(path)?)?;
        Ok(Registry { path: path.to_owned(), ..registry })
    }

    fn parse(text: &str) -> Result<Registry, String> {
        let mut registry = Registry::default();
        let mut unreadable = Vec::new();
        let mut rows = read_rows(text, &mut unreadable)?;

        let header = rows.iter().position(|row| row.as_header().is_some());
        let mut columns = match header.and_then(|index| rows[index].as_header()) {
            Some(columns) => columns,
            None => {
                drop_stray_schemas(&mut rows);
                guess_columns(&rows, &mut registry.warnings)
            }
        };

        for (index, row) in rows.iter().enumerate() {
            let is_title = Some(index) < header && row.filled_cells().count() == 1;
            if let Some(named) = row.as_header() {
                columns = named;
            } else if !is_title && let Err(cause) = registry.add(row, columns) {
                unreadable.push(Unreadable { line: row.line, cause });
            }
        }

        if unreadable.is_empty() {
            if registry.names.is_empty() {
                registry.warnings.push("has no short names".to_owned());
            }
            return Ok(registry);
        }
        unreadable.sort_by_key(|it| it.line);
        if registry.names.is_empty() {
            return Err(format!("has no row of the form ENTITY_NAME,SHORT: {}", describe(&unreadable)));
        }
        registry.warnings.push(format!("has rows that are left out: {}", describe(&unreadable)));
        Ok(registry)
    }

    fn add(&mut self, row: &Row, columns: Columns) -> Result<(), String> {
        let (entity, short) = row.names(columns).or_else(|cause| row.names_in_other_layout().ok_or(cause))?;
        let short = short.to_ascii_uppercase();

        let known = self.names.entry(entity.to_ascii_uppercase()).or_insert_with(|| short.clone());
        if *known != short {
            return Err(format!("an earlier row gives `{entity}` the short name `{known}`"));
        }
        Ok(())
    }
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    fn filled_cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// Returns the columns that this row names, if it is a header.
    fn as_header(&self) -> Option<Columns> {
        let headings: Vec<String> = self.cells.iter().map(|cell| heading(cell)).collect();
        let column_of = |wanted: &&str| headings.iter().position(|it| it == wanted);
        let short = SHORT_HEADINGS.iter().find_map(column_of)?;
        Some(Columns { entity: ENTITY_HEADINGS.iter().find_map(column_of)?, short })
    }

    /// Returns the entity's name and its short name, or why the cells in these columns are not those.
    fn names(&self, columns: Columns) -> Result<(&str, &str), String> {
        let entity = self.cell(columns.entity);
        let short = self.cell(columns.short);
        if entity.is_empty() {
            Err("it has no entity name".to_owned())
        } else if !is_name(entity) {
            Err(format!("`{}` is no entity name", excerpt(entity)))
        } else if short.is_empty() {
            Err(format!("`{entity}` has no short name"))
        } else if !is_short_name(short) {
            Err(format!("`{}` is no short name of up to six letters and digits", excerpt(short)))
        } else {
            Ok((entity, short))
        }
    }

    /// A row that was typed by hand may have another delimiter than the rest, or may lack the schema.
    fn names_in_other_layout(&self) -> Option<(&str, &str)> {
        let is_separator = |it: char| it.is_whitespace() || DELIMITERS.contains(&it);
        let cells: Vec<&str> = self.filled_cells().collect();
        let words = match cells[..] {
            [only] => only.split(is_separator).filter(|word| !word.is_empty()).collect(),
            [_, _] if self.cells.len() == 2 => cells,
            _ => return None,
        };

        let [entity, short] = words[..] else { return None };
        (is_name(entity) && is_short_name(short) && !short.contains(char::is_lowercase))
            .then_some((entity, short))
    }
}

/// Returns the rows that are neither empty nor comments.
fn read_rows(text: &str, unreadable: &mut Vec<Unreadable>) -> Result<Vec<Row>, String> {
    let mut text = text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{feff}', '\x1a', '\0'], "");
    let delimiter = delimiter(&text);
    if delimiter == ' ' {
        text = text.replace('\u{a0}', " ");
    }

    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter as u8)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut rows = Vec::new();
    let mut start = reader.position().clone();
    while reader.read_record(&mut record).map_err(|error| format!("cannot be read: {error}"))? {
        let written = &text[start.byte() as usize..reader.position().byte() as usize];
        let empty_lines = written.len() - written.trim_start_matches('\n').len();
        let line = start.line() as usize + empty_lines;
        start = reader.position().clone();

        let line_count = written.trim_matches('\n').lines().count();
        if line_count > 1 && written.matches('"').count() % 2 == 1 {
            let cause =
                format!("a quote is not closed, and takes in all up to line {}", line + line_count - 1);
            unreadable.push(Unreadable { line, cause });
            continue;
        }

        let mut cells: Vec<String> = record.iter().map(|it| it.trim_matches(is_padding).to_owned()).collect();
        if delimiter == ' ' {
            cells.retain(|cell| !cell.is_empty());
        }
        let row = Row { line, cells };
        let is_comment =
            |cell: &str| cell.starts_with('#') || cell.starts_with("--") || cell.starts_with("sep=");
        if row.as_header().is_some() || row.filled_cells().next().is_some_and(|cell| !is_comment(cell)) {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// Returns the delimiter that Excel's first line `sep=;` names, or else the one that most lines have.
fn delimiter(text: &str) -> char {
    let named = text.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.chars().next());
    if let Some(named) = named.filter(|it| DELIMITERS.contains(it)) {
        return named;
    }

    let lines: Vec<&str> =
        text.lines().filter(|line| !line.starts_with('#') && !line.starts_with("--")).collect();
    let lines_with = |delimiter: &char| lines.iter().filter(|line| line.contains(*delimiter)).count();
    DELIMITERS.into_iter().filter(|it| lines_with(it) > 0).max_by_key(lines_with).unwrap_or(' ')
}

/// In a list of `ENTITY_NAME,SHORT`, some rows may have a schema before the two. This takes that cell out.
fn drop_stray_schemas(rows: &mut [Row]) {
    if !rows.iter().any(|row| row.cells.len() == 2) {
        return;
    }
    for row in rows {
        if is_named_like_schema(row.cell(0)) && row.names(Columns { entity: 1, short: 2 }).is_ok() {
            row.cells.remove(0);
        }
    }
}

fn is_named_like_schema(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name.ends_with("_schema") || name.ends_with("_mim")
}

/// Without a header, the two columns are the neighbours that give the most different short names.
fn guess_columns(rows: &[Row], warnings: &mut Vec<String>) -> Columns {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let pairs =
        (1..width.min(MAX_GUESSED_COLUMNS)).map(|column| Columns { entity: column - 1, short: column });
    let scored: Vec<(Columns, usize)> = pairs.map(|columns| (columns, score(rows, columns))).collect();
    let best_score = scored.iter().map(|&(_, score)| score).max().unwrap_or(0);

    // The short name is taken to come first only if the second column cannot hold short names.
    let has_long_second_cell = |row: &Row| !is_short_name(row.cell(1));
    let reversed = Columns { entity: 1, short: 0 };
    if width == 2
        && rows.iter().all(|row| row.names(reversed).is_ok())
        && rows.iter().any(has_long_second_cell)
    {
        warnings.push(header_advice(reversed));
        return reversed;
    }

    let mut best = scored.iter().filter(|&&(_, score)| score == best_score).map(|&(columns, _)| columns);
    let columns = best.next().unwrap_or(Columns { entity: 0, short: 1 });
    if best_score > 0 && best.next().is_some() {
        warnings.push(header_advice(columns));
    }
    columns
}

fn header_advice(columns: Columns) -> String {
    format!(
        "has no header, so column {} is taken for the short names; add the headings `Entity name` and `Short name`",
        columns.short + 1
    )
}

/// Counts the different short names in these columns. One in capitals counts double, since they are published so.
fn score(rows: &[Row], columns: Columns) -> usize {
    let mut short_names = BTreeSet::new();
    for row in rows {
        if let Ok((entity, short)) = row.names(columns)
            && !is_named_like_schema(entity)
        {
            short_names.insert(short);
        }
    }
    short_names.iter().map(|it| if it.contains(char::is_lowercase) { 1 } else { 2 }).sum()
}

fn describe(unreadable: &[Unreadable]) -> String {
    let (first, rest) = unreadable.split_at(unreadable.len().min(MAX_EXPLAINED_ROWS));
    let mut parts: Vec<String> = first.iter().map(|it| format!("line {}: {}", it.line, it.cause)).collect();
    if !rest.is_empty() {
        let lines: Vec<String> = rest.iter().map(|it| it.line.to_string()).collect();
        parts.push(format!("also line {}", lines.join(", ")));
    }
    parts.join("; ")
}

fn heading(cell: &str) -> String {
    let letters: String = cell.chars().filter(char::is_ascii_alphabetic).collect();
    letters.to_ascii_lowercase().trim_end_matches('s').to_owned()
}

fn excerpt(cell: &str) -> String {
    cell.lines().next().unwrap_or_default().chars().take(40).collect()
}

/// A quote after a space is part of the cell for a CSV reader, and Excel puts an apostrophe before text.
fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '"' | '\'' | '\u{200b}')
}

fn is_name(text: &str) -> bool {
    text.starts_with(|it: char| it.is_ascii_alphabetic())
        && text.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
}

pub fn is_short_name(text: &str) -> bool {
    text.len() <= 6 && is_name(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(registry: &Registry) -> Vec<String> {
        registry.names.iter().map(|(entity, short)| format!("{entity},{short}")).collect()
    }

    #[test]
    fn every_usual_layout_gives_the_same_names() {
        for text in [
            "KIT,KT2\nBOX,BX",
            "Entity name,Short name\r\nKIT,KT2\r\n\r\n,\r\nBOX,BX\r\n",
            "sep=;\nShort names, 2026;;\n;;\nShort name;Note;Entity\nKT2;\"a; b\nc\";KIT\nBX;;BOX\n",
            "KIT\u{a0},KT2\r box , \"BX\"\r",
            "KIT,KT2,NEW\nBOX,BX,NEW",
            "kit\tkit\tKT2\nkit\tbox\tBX\n",
            "KIT_MIM,KIT,KT2\nBOX,BX",
            "# a, b\nKIT   KT2  kit_schema\nBOX BX kit_schema\n\x1a",
            "KIT,KT2\nBOX BX",
        ] {
            let registry = Registry::parse(text).unwrap();
            assert_eq!(listed(&registry), ["BOX,BX", "KIT,KT2"], "{text}");
            assert_eq!(registry.warnings, [""; 0], "{text}");
        }
    }

    #[test]
    fn a_row_that_cannot_be_read_is_named() {
        let registry =
            Registry::parse("KIT,KT2\n\nBOX,TOOLONG\nNUT,\nkit,KT3\nBIN,BN,\"open\nLID,LD\n").unwrap();
        assert_eq!(listed(&registry), ["KIT,KT2"]);
        for cause in
            ["line 3: `TOOLONG`", "line 4: `NUT` has no", "line 5: an earlier row", "line 6: a quote"]
        {
            assert!(registry.warnings.concat().contains(cause), "{:?}", registry.warnings);
        }
        assert!(Registry::parse("SCHEMA s;\n").unwrap_err().contains("line 1"));
    }

    #[test]
    fn a_guess_between_two_columns_is_told() {
        let registry = Registry::parse("KIT,KT2,NEW").unwrap();
        assert_eq!(listed(&registry), ["KIT,KT2"]);
        assert!(registry.warnings[0].contains("column 2"));

        let registry = Registry::parse("KT2,KIT\nSPP,SPARE_PART").unwrap();
        assert_eq!(listed(&registry), ["KIT,KT2", "SPARE_PART,SPP"]);
        assert!(registry.warnings[0].contains("column 1"));
    }
}
