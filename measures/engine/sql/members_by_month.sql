SELECT month, count(*) FILTER (NOT one_of_several)
              + count(DISTINCT member_id) FILTER (one_of_several) AS members
FROM {touched} GROUP BY month
