from ._read import factors_of_grid as factors_of_grid, the_table as the_table
