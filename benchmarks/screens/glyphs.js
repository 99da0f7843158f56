// The left, top, right and bottom of every character that is not a space, in CSS pixels.
() => {
  const boxes = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const range = new Range();
  while (walker.nextNode()) {
    for (const { index } of walker.currentNode.data.matchAll(/\S/g)) {
      range.setStart(walker.currentNode, index);
      range.setEnd(walker.currentNode, index + 1);
      for (const box of range.getClientRects()) boxes.push([box.left, box.top, box.right, box.bottom]);
    }
  }
  return boxes;
}
