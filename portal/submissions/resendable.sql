-- The claims of one file that failed only for enrollment, and whose members are enrolled now.
-- A claim that the plan has since sent again, replaced or tried to void stays as it is.
WITH failed AS (
    FROM encounters
    WHERE encounter // $size = $submission AND standing IN ('pended', 'rejected')
      AND failed_edits = ['not_enrolled']
),
enrolled AS (
    FROM failed f SEMI JOIN enrollment e
      ON upper(ltrim(e.member_id, '0')) = upper(ltrim(f.member_id, '0'))  -- as the edit reads an id
     AND f.start_date BETWEEN e.start_date AND e.end_date
),
own_names AS (
    SELECT encounter, unnest([
        claim_id, payer_claim_id, prescription_key, 'chain ' || chain,
        $prefix || lpad((encounter % $size)::VARCHAR, 7, '0')]) AS name
    FROM enrolled
),
named_later AS (
    SELECT encounter, unnest([
        'chain ' || chain, original_claim_id,
        upper(original_claim_id),  -- a control number is read in either case
        if(frequency <> '1', claim_id, NULL), if(frequency <> '1', prescription_key, NULL)]) AS name
    FROM received WHERE encounter // $size >= $submission
),
overtaken AS (
    SELECT o.encounter FROM own_names o JOIN named_later l USING (name) WHERE l.encounter > o.encounter
)
SELECT (encounter % $size)::INTEGER AS n, claim_id FROM enrolled ANTI JOIN overtaken USING (encounter)
