mod imports;
mod incremental;
mod names;
