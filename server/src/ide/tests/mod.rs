mod definition;
mod fixes;
mod hover;
mod mappings;
mod symbols;
mod completion;
mod navigation;
mod rename;
