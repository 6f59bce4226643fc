// A label on the chart shows whole or not at all, or +105 would read as +10.

let unfitted = []; // just drawn: {node, labels, room}
const textEdges = new WeakMap(); // by node, in pixels from the node's left edge

// `labels` are what the node may say, the longest first, and `room` the pixels that no other bar covers.
function labelled(node, labels, room = Infinity) {
  node.textContent = labels[0] ?? "";
  unfitted.push({ node, labels, room });
  return node;
}

function measureText(node) {
  const range = new Range();
  range.selectNodeContents(node);
  const [text, box] = [range.getBoundingClientRect(), node.getBoundingClientRect()];
  textEdges.set(node, [text.left - box.left, text.right - box.left]);
  return text.right - box.left;
}

// All are measured before any is changed, so that a round lays the page out only once.
function fitLabels() {
  const overflows = ({ node, room }) => measureText(node) > room || node.scrollWidth > node.clientWidth;
  for (let round = 1; unfitted.length; round++) {
    unfitted = unfitted.filter((each) => each.node.textContent && overflows(each));
    for (const { node, labels } of unfitted) node.textContent = labels[round] ?? "";
  }
}

// Scrolling cuts labels too, at the edges of what is in sight.
function hideLabelsAcross(nodes, edges) {
  for (const node of nodes) {
    if (!textEdges.has(node)) continue;
    const [from, to] = textEdges.get(node).map((edge) => edge + parseFloat(node.style.left));
    node.classList.toggle("cut", edges.some((edge) => from < edge && edge < to));
  }
}
