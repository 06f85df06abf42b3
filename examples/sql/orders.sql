-- What each customer spent on middling orders.
select left(c.first, 1) || c.last as who, sum(o.price * o.amount - o.rebate) total
from customers c
  join orders o on o.customer = c.id
  left join returns r on r.id = o.id
where o.price between 10 and 100 and r.id is null
group by c.first, c.last
order by total desc nulls last
limit 10;
