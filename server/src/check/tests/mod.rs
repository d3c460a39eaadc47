mod editions;
mod formats;
mod hints;
mod imports;
mod incremental;
mod mappings;
mod names;
