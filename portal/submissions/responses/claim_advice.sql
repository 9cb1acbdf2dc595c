-- A row for each edit that found something. The 824 names a claim once, before its first reason.
WITH reasons AS (
    SELECT edit, critical, message AS said,
           element(upper(edit) || ' - ' || message, 80, 1) AS words,
           ended('TED*024') || ended(concat(
               'RED*', words, '**94**IBP*', if(critical, 'E', 'W') || application_error)) AS reason,
           dense_rank() OVER (ORDER BY NOT critical, words, application_error) AS turn
    FROM (SELECT DISTINCT edit, critical, message FROM found_edits) JOIN edit_codes USING (edit)
)
SELECT judged_in, n, unit, turn, outcome = 'accepted' AS is_accepted, reason,
       concat(ended('REF*EJ*' || coalesce(element(claim_id, 50, 1), 'UNKNOWN')),
              ended('AMT*GW*' || x12_amount(charge)),
              patient_name(last_name, first_name, member_id)) AS claim
FROM (SELECT n, edit, critical, message FROM found_edits) f
JOIN reasons r ON r.edit = f.edit AND r.critical = f.critical AND said IS NOT DISTINCT FROM message
JOIN answered_claims USING (n)
