//! Drawing the published schemas.

use super::corpus;
use crate::diagram::draw_all;

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn every_schema_of_up_to_25_entities_is_drawn_whole_and_nothing_overlaps() {
    let drawn = draw_all(corpus("stepmod"), 25);
    println!("{drawn} schemas");
    assert!(drawn > 600);
}
