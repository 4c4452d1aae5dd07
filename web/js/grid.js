// Makes the library's picture of the points a group of buttons, with one stop for the Tab key.

/** @type {Record<string, [number, number]>} */
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * @param {HTMLElement} box
 * @param {(position: number) => void} onPress
 * @returns {(markup: string) => void} Replaces the picture, and keeps the focus and the scrolling.
 */
export function pointGrid(box, onPress) {
  let current = 0;
  const points = () => [.../** @type {NodeListOf<SVGElement>} */ (box.querySelectorAll("[data-position]"))];

  /** @param {Event} event */
  const positionOf = ({ target }) => points().findIndex((point) => point.contains(/** @type {Node} */ (target)));

  /** @param {number} position */
  const makeCurrent = (position) => {
    current = position;
    points().forEach((point, index) => (point.tabIndex = index === current ? 0 : -1));
  };

  box.addEventListener("click", (event) => {
    const position = positionOf(event);
    if (position >= 0) {
      makeCurrent(position);
      onPress(position);
    }
  });

  box.addEventListener("keydown", (event) => {
    const position = positionOf(event);
    if (position < 0 || event.altKey || event.ctrlKey || event.metaKey) {
      return;
    }
    if (event.key === "Enter" || event.key === " ") {
      onPress(position);
    } else if (Object.hasOwn(DIRECTIONS, event.key)) {
      makeCurrent(neighbour(points(), position, DIRECTIONS[event.key]));
      points()[current].focus();
    } else {
      return;
    }
    event.preventDefault();
  });

  return (markup) => {
    const hadFocus = box.contains(document.activeElement);
    const scrolled = box.querySelector(".scroll")?.scrollLeft ?? 0;
    box.innerHTML = markup;
    box.querySelector(".scroll")?.scrollTo(scrolled, 0);
    points().forEach((point) => point.setAttribute("role", "button"));
    makeCurrent(Math.min(current, points().length - 1));
    if (hadFocus) {
      points()[current].focus({ preventScroll: true });
    }
  };
}

/**
 * Left and right go to the nearest point of the next column. Up and down go along the column, and on
 * into the next band if there is one. So every point can be reached.
 * @param {SVGElement[]} points
 * @param {number} from
 * @param {[number, number]} direction
 */
function neighbour(points, from, [right, down]) {
  const centres = points.map((point) => {
    const { x, y, width, height } = point.getBoundingClientRect();
    return [x + width / 2, y + height / 2];
  });
  let best = { position: from, cost: Infinity };
  centres.forEach(([x, y], position) => {
    const [dx, dy] = [Math.round((x - centres[from][0]) / 8), Math.round((y - centres[from][1]) / 8)];
    const cost = 1e4 * Math.abs(dx) + Math.abs(dy);
    if (dx * right + dy * down > 0 && cost < best.cost) {
      best = { position, cost };
    }
  });
  return best.position;
}
