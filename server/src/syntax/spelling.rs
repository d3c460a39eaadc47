//! How near one spelling is to another.

/// Longer names get no suggestion, since comparing takes the square of their length.
const LONGEST: usize = 255;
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
        name.bytes().take(LONGEST).for_each(|byte| counts[usize::from(byte & 31)] += 1);
        Letters { counts, length: name.len() }
    }

    /// The edits that a misspelling of this length may have.
    fn most_edits(&self) -> usize {
        (self.length * 2 / 5).clamp(1, 4)
    }

    pub fn may_misspell(&self, other: &Letters) -> bool {
        let (most, longer_by) = (self.most_edits(), self.length.abs_diff(other.length));
        let apart =
            || self.counts.iter().zip(other.counts).map(|(a, b)| u16::from(a.abs_diff(b))).sum::<u16>();
        longer_by <= most && other.length <= LONGEST && usize::from(apart()) + longer_by <= 2 * most
    }
}

/// The candidate that `name` most likely misspells, whatever their letter case.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, own) = (name.to_ascii_lowercase(), Letters::of(name));
    let most = own.most_edits();
    // Comparing takes far longer than counting, and only made-up names come by the hundred.
    let alike = candidates
        .into_iter()
        .filter(|it| it.len().abs_diff(name.len()) <= most && own.may_misspell(&Letters::of(it)));
    let mut alike: Vec<&str> = alike.collect();
    if alike.len() > MAX_COMPARED {
        let unshared = |it: &str| {
            let same = |(a, b): &(u8, u8)| a.eq_ignore_ascii_case(b);
            let start = it.bytes().zip(name.bytes()).take_while(same).count();
            it.len().saturating_sub(start + it.bytes().rev().zip(name.bytes().rev()).take_while(same).count())
        };
        let mut ranked: Vec<(usize, &str)> = alike.iter().map(|&it| (unshared(it), it)).collect();
        alike = ranked.select_nth_unstable(MAX_COMPARED).0.iter().map(|it| it.1).collect();
    }
    alike
        .into_iter()
        .map(|candidate| (edit_distance(&name, &candidate.to_ascii_lowercase()), candidate))
        .filter(|&(distance, _)| 0 < distance && distance <= most && distance < name.len())
        .filter(|&(distance, candidate)| {
            distance <= 2 || !swaps_a_word(&name, &candidate.to_ascii_lowercase(), distance)
        })
        .min()
        .map(|(_, candidate)| candidate)
}

/// `force_measure` is no misspelling of `area_measure`, however much the two share.
fn swaps_a_word(name: &str, candidate: &str, distance: usize) -> bool {
    let own: usize =
        name.split('_').filter(|word| candidate.split('_').all(|it| it != *word)).map(str::len).sum();
    !name.contains(candidate) && !candidate.contains(name) && distance * 5 > own * 2
}

/// Whether `name` is so near to `known` that it is a slip of the keys, and no name of its own.
/// Names such as `curve_2d` and `curve_3d`, or `x_axis` and `y_axis`, differ on purpose.
pub fn is_typo(name: &str, known: &str) -> bool {
    let most = if name.len() < 10 { 1 } else { 2 };
    if name.len().abs_diff(known.len()) > most || name.len() > LONGEST {
        return false;
    }

    let name = name.to_ascii_lowercase();
    let known = known.to_ascii_lowercase();
    if edit_distance(&name, &known) > most {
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

/// The Latin letter that a Cyrillic or Greek one is drawn like.
pub fn look_alike(letter: char) -> Option<char> {
    const FOREIGN: &str = "АВСЕНІЈКМОРЅТХУасеіјорѕхуΑΒΕΗΙΚΜΝΟΡΤΧΥΖον";
    const LATIN: &str = "ABCEHIJKMOPSTXYaceijopsxyABEHIKMNOPTXYZov";
    FOREIGN.chars().zip(LATIN.chars()).find(|&(foreign, _)| foreign == letter).map(|(_, latin)| latin)
}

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
    fn numbered_and_lettered_names_are_no_slips() {
        assert!(is_typo("date_or_evnt", "date_or_event"));
        assert!(is_typo("Effectivity2", "Effectivity"));
        assert!(!is_typo("axis2_placement_2d", "axis2_placement_3d"));
        assert!(!is_typo("x_axis", "y_axis"));
        assert!(!is_typo("related_item", "relating_item"));
    }
}
