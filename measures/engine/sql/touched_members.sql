-- The members whom new files touch. A correction can move an encounter to another member, so members
-- who share one are taken together, however many that joins. Claims with no member are under ''.
CREATE TABLE shared_encounters AS
WITH later AS MATERIALIZED (
    SELECT unnest([chain, encounter] || coalesce(corrects, [])) AS link, member_id
    FROM received WHERE chain <> encounter OR corrects IS NOT NULL
),
links AS MATERIALIZED (
    SELECT link, coalesce(member_id, '') AS member FROM later
    UNION
    SELECT encounter, coalesce(member_id, '') FROM received WHERE encounter IN (SELECT link FROM later)
)
FROM links WHERE link IN (SELECT link FROM links GROUP BY link HAVING count(*) > 1);

CREATE TABLE touched_members AS
WITH RECURSIVE touched (member) AS (
    SELECT coalesce(member_id, '') FROM received
    WHERE encounter >= list_min($files::BIGINT[]) * $size AND encounter // $size IN $files
    UNION
    SELECT other.member
    FROM touched JOIN shared_encounters own USING (member) JOIN shared_encounters other USING (link)
)
FROM touched;
