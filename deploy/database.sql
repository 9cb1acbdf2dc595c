-- Planwatch's own role and database. Run it with psql as a superuser, with DATABASE_PASSWORD set.
\getenv password DATABASE_PASSWORD
CREATE ROLE planwatch LOGIN PASSWORD :'password';
CREATE DATABASE planwatch OWNER planwatch ENCODING 'UTF8' TEMPLATE template0;
REVOKE ALL ON DATABASE planwatch FROM PUBLIC;
