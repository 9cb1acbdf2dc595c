-- The edits that look at one claim alone, apart from those that are conditions. Each adds rows to
-- `faults`, and the rulebook decides which are critical. A void is held only to naming its original.

-- if uncovered
INSERT INTO faults
SELECT n, any_value(position), 'not_enrolled', NULL,
       if(count(e.member_id) > 0,
          'The member was not enrolled in this plan on ' || any_value(u.start_date) || '.',
          'The state has no enrollment in this plan for member ' || quoted(any_value(u.member_id)) || '.'),
       NULL
FROM uncovered u LEFT JOIN enrollment e USING (member_id)
WHERE frequency <> '8' AND u.start_date IS NOT NULL
GROUP BY n;
-- end

-- if unbalanced
INSERT INTO faults
SELECT n, position, 'out_of_balance', NULL,
       'The claim charges ' || charge || ', but its lines add up to ' || coalesce(line_charges, 0) || '.', NULL
FROM checked WHERE charge <> coalesce(line_charges, 0);
-- end

-- `suspect_providers` has each provider id of the file that has something wrong with it.
-- if suspects
INSERT INTO faults
WITH named AS (
    SELECT n, position, 'billing' AS role, billing_npi AS npi FROM claims
    UNION ALL SELECT n, position, 'rendering', rendering_npi FROM claims
    UNION ALL SELECT n, position, 'rendering', rendering_npi FROM sent_lines
)
SELECT n, min(position), edit, NULL,
       'The ' || min(role) || ' provider, ' || quoted(npi) || ', ' || complaint, NULL
FROM named JOIN suspect_providers USING (npi) SEMI JOIN checked USING (n)
GROUP BY n, edit, npi, complaint;
-- end
