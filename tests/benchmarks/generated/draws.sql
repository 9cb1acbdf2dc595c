-- Chance that is the same on every run: each draw is a hash of a number and of what it is for.
CREATE OR REPLACE MACRO pick(n, purpose, choices) AS (hash(n * 64 + purpose) >> 1)::BIGINT % choices;
CREATE OR REPLACE MACRO draw(n, purpose) AS pick(n, purpose, 1000000) / 1e6;
-- A few choices are common and most are rare, as codes, providers and members' use of care are.
CREATE OR REPLACE MACRO skewed(n, purpose, choices, power) AS
    floor(choices * draw(n, purpose) ** power)::BIGINT;
CREATE OR REPLACE MACRO spelled(code) AS chr((65 + code % 26)::INTEGER) || (1000 + code * 7919 % 9000);
CREATE OR REPLACE MACRO diagnosis(n, purpose) AS spelled(skewed(n, purpose, 12000, 3));
CREATE OR REPLACE MACRO npi(kind, n) AS (3900000000 + kind * 10000 + n)::VARCHAR;
CREATE OR REPLACE MACRO member_id(plan, n) AS plan[1] || (10000000000 + n * 1000000007 % 90000000000);
CREATE OR REPLACE MACRO born(n, day) AS day::DATE - 1 - skewed(n, 40, 65 * 365, 1.6)::INTEGER;
CREATE OR REPLACE MACRO gender_of(n) AS if(draw(n, 41) < 0.55, 'F', 'M');
