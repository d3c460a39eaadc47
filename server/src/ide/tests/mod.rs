mod completion;
mod definition;
mod fixes;
mod hover;
mod mappings;
mod navigation;
mod rename;
mod symbols;
