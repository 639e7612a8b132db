"""A module for each construction. The registry loads every module here; ``docs/registry.md`` shows one."""
