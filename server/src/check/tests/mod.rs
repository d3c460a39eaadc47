mod editions;
mod hints;
mod imports;
mod incremental;
mod mappings;
mod names;
