-- A sender's text, made safe to stand as one element. envelope.py has the same rule.
CREATE OR REPLACE MACRO element(v, longest, shortest) AS CASE
    WHEN strlen(v) BETWEEN shortest AND longest AND NOT regexp_matches(v, '[^ -}]|[*:^]') THEN v
    ELSE nullif(trim(regexp_replace(strip_accents(v), '[^ -}]|[*:^]', ' ', 'g')[:longest]), '')
END;
CREATE OR REPLACE MACRO identifier(v, longest) AS
    coalesce(if(strlen(element(v, longest, 2)) >= 2, element(v, longest, 2), NULL), 'UNKNOWN');
CREATE OR REPLACE MACRO x12_amount(v) AS rtrim(rtrim(coalesce(v, 0.00)::VARCHAR, '0'), '.');
CREATE OR REPLACE MACRO ended(segment) AS segment || '~' || chr(10);
-- A pended claim is received and kept (A1), where a rejected one is returned.
CREATE OR REPLACE MACRO category(outcome, status) AS if(outcome = 'pended', 'A1', status[:2]);
CREATE OR REPLACE MACRO patient_name(last_name, first_name, member_id) AS ended(concat(
    'NM1*QC*1*', coalesce(element(last_name, 60, 1), 'UNKNOWN'), '*', element(first_name, 35, 1),
    '****MI*', identifier(member_id, 80)));
