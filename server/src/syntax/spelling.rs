//! Measures how near one spelling is to another.

/// Longer names get no suggestion, since comparing takes the square of their length.
const MAX_LENGTH: usize = 255;
/// A search compares at most this many candidates letter by letter.
const MAX_COMPARED: usize = 256;

/// How often a name has each letter. An edit changes that by two at most, which rules out most names cheaply.
#[derive(Clone, Copy)]
pub struct Letters {
    counts: [u8; 32],
    length: usize,
}

impl Letters {
    pub fn of(name: &str) -> Letters {
        let mut counts = [0_u8; 32];
        for byte in name.bytes().take(MAX_LENGTH) {
            // Both cases of a letter share a count.
            counts[usize::from(byte % 32)] += 1;
        }
        Letters { counts, length: name.len() }
    }

    /// Returns the number of edits that a misspelling of this length may have.
    fn max_edits(&self) -> usize {
        (self.length * 2 / 5).clamp(1, 4)
    }

    /// Returns false if this name is certainly no misspelling of the other.
    pub fn may_misspell(&self, other: &Letters) -> bool {
        let max_edits = self.max_edits();
        let length_difference = self.length.abs_diff(other.length);
        if length_difference > max_edits || other.length > MAX_LENGTH {
            return false;
        }

        let count_difference: u16 =
            self.counts.iter().zip(other.counts).map(|(a, b)| u16::from(a.abs_diff(b))).sum();
        usize::from(count_difference) + length_difference <= 2 * max_edits
    }
}

/// Returns the candidate that `name` most likely misspells, whatever their letter case. Of equally near ones, it
/// returns the first in alphabetical order.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let letters = Letters::of(name);
    let max_edits = letters.max_edits();
    let name = name.to_ascii_lowercase();

    // Comparing takes far longer than counting letters, and only generated names are alike by the hundred.
    let of_similar_length = candidates.into_iter().filter(|it| it.len().abs_diff(name.len()) <= max_edits);
    let mut alike: Vec<&str> =
        of_similar_length.filter(|it| letters.may_misspell(&Letters::of(it))).collect();
    if alike.len() > MAX_COMPARED {
        let mut ranked: Vec<(usize, &str)> =
            alike.iter().map(|&it| (unshared_length(it, &name), it)).collect();
        ranked.select_nth_unstable(MAX_COMPARED);
        alike = ranked[..MAX_COMPARED].iter().map(|&(_, candidate)| candidate).collect();
    }

    let scored = alike.into_iter().filter_map(|it| Some((misspelling_distance(&name, it, max_edits)?, it)));
    scored.min().map(|(_, candidate)| candidate)
}

/// Returns the length of `candidate` without the start and the end that it shares with `name`.
fn unshared_length(candidate: &str, name: &str) -> usize {
    let is_same = |(a, b): &(u8, u8)| a.eq_ignore_ascii_case(b);
    let start = candidate.bytes().zip(name.bytes()).take_while(is_same).count();
    let end = candidate.bytes().rev().zip(name.bytes().rev()).take_while(is_same).count();
    candidate.len().saturating_sub(start + end)
}

/// Returns the edit distance, if `name`, which is in lower case, can be a misspelling of `candidate`.
fn misspelling_distance(name: &str, candidate: &str, max_edits: usize) -> Option<usize> {
    let candidate = candidate.to_ascii_lowercase();
    let distance = edit_distance(name, &candidate);
    if distance == 0 || distance > max_edits || distance >= name.len() {
        return None;
    }
    if distance > 2 && replaces_a_word(name, &candidate, distance) {
        return None;
    }
    Some(distance)
}

/// Says whether the edits change more than two fifths of the words that differ. So `force_measure` is no misspelling
/// of `area_measure`, however much the two share.
fn replaces_a_word(name: &str, candidate: &str, distance: usize) -> bool {
    if name.contains(candidate) || candidate.contains(name) {
        return false;
    }

    let differing_words = name.split('_').filter(|word| candidate.split('_').all(|it| it != *word));
    let differing_length: usize = differing_words.map(str::len).sum();
    distance * 5 > differing_length * 2
}

/// Says whether `name` is so near to `known` that it is a typo, and no name of its own.
/// Names such as `curve_2d` and `curve_3d`, or `x_axis` and `y_axis`, differ on purpose.
pub fn is_typo(name: &str, known: &str) -> bool {
    let max_edits = if name.len() < 10 { 1 } else { 2 };
    if name.len().abs_diff(known.len()) > max_edits || name.len() > MAX_LENGTH {
        return false;
    }

    let name = name.to_ascii_lowercase();
    let known = known.to_ascii_lowercase();
    if edit_distance(&name, &known) > max_edits {
        return false;
    }

    let differs_on_purpose =
        name.len() == known.len() && name != known && long_words(&name) == long_words(&known);
    !differs_on_purpose
}

/// Returns the name without its digits and its words of one letter.
fn long_words(name: &str) -> String {
    let letters: String = name.chars().filter(|c| !c.is_ascii_digit()).collect();
    letters.split('_').filter(|word| word.len() > 1).collect::<Vec<_>>().join("_")
}

/// Counts the insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
fn edit_distance(a: &str, b: &str) -> usize {
    // The work grows with the square of the length, and the letters that both have at either end do not count.
    let start = shared_length(a.chars(), b.chars());
    let a = &a[start..];
    let b = &b[start..];
    let end = shared_length(a.chars().rev(), b.chars().rev());
    strsim::osa_distance(&a[..a.len() - end], &b[..b.len() - end])
}

/// Returns the length in bytes of what both start with.
fn shared_length(a: impl Iterator<Item = char>, b: impl Iterator<Item = char>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).map(|(letter, _)| letter.len_utf8()).sum()
}

/// Returns the Latin letter that a Cyrillic or Greek one is drawn like.
pub fn look_alike(letter: char) -> Option<char> {
    const FOREIGN: &str = "АВСЕНІЈКМОРЅТХУасеіјорѕхуΑΒΕΗΙΚΜΝΟΡΤΧΥΖον";
    const LATIN: &str = "ABCEHIJKMOPSTXYaceijopsxyABEHIKMNOPTXYZov";
    FOREIGN.chars().zip(LATIN.chars()).find(|&(foreign, _)| foreign == letter).map(|(_, latin)| latin)
}

/// Returns the word with each Cyrillic or Greek look-alike replaced by its Latin letter.
pub fn latinized(word: &str) -> String {
    word.chars().map(|letter| look_alike(letter).unwrap_or(letter)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nearest_takes_the_closest_within_reach() {
        assert_eq!(nearest("relying", ["related", "relating", "name"]), Some("relating"));
        assert_eq!(nearest("PRAT", ["Part", "port"]), Some("Part"));
        assert_eq!(nearest("x", ["y"]), None);
        assert_eq!(nearest("force_measure", ["area_measure"]), None);
        assert_eq!(nearest("applied_to", ["is_applied_to"]), Some("is_applied_to"));
    }

    #[test]
    fn the_distance_is_that_of_the_whole_names() {
        let mut random = fastrand::Rng::with_seed(11);
        let mut name =
            || -> String { (0..random.usize(..7)).map(|_| ['a', 'b', 'é'][random.usize(..3)]).collect() };
        for _ in 0..20_000 {
            let a = name();
            let b = name();
            assert_eq!(edit_distance(&a, &b), strsim::osa_distance(&a, &b), "{a} {b}");
        }
    }

    #[test]
    fn numbered_and_lettered_names_are_no_typos() {
        assert!(is_typo("date_or_evnt", "date_or_event"));
        assert!(is_typo("Effectivity2", "Effectivity"));
        assert!(!is_typo("axis2_placement_2d", "axis2_placement_3d"));
        assert!(!is_typo("x_axis", "y_axis"));
        assert!(!is_typo("related_item", "relating_item"));
    }
}
