-- For a small store, opening its files again for each query takes longer than the query does.
-- So does looking through a view, so the tables take the views' places.
CREATE TABLE held_claims AS FROM received;
CREATE TABLE held_lines AS FROM received_lines;
DROP VIEW received;
DROP VIEW received_lines;
ALTER TABLE held_claims RENAME TO received;
ALTER TABLE held_lines RENAME TO received_lines;
