package dev.malthus.pools.internal.lending;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import java.util.List;
import org.junit.jupiter.api.Test;

class ShelfTest {
  private final Shelf<String> shelf = new Shelf<>(true);
  private final Cell<String> favourite = fill("favourite");
  private final Cell<String> second = fill("second");
  private final Cell<String> third = fill("third");

  @Test
  void aFavouriteThatIsStillInUseIsHotterThanWhatOthersReturnedEarlier() throws Exception {
    becomeFavourite();
    Thread other =
        new Thread(
            () -> {
              giveBack(second);
              giveBack(third);
            });
    other.start();
    other.join();
    assertEquals(List.of("favourite", "second", "third"), coldestFirst());

    assertSame(favourite, shelf.takeHottest());
    giveBack(favourite);
    assertEquals(List.of("second", "third", "favourite"), coldestFirst());
  }

  @Test
  void aFavouriteIsColderThanWhatItsOwnThreadReturnedLater() {
    becomeFavourite();
    giveBack(shelf.takeHottest());
    giveBack(second);
    assertEquals(List.of("favourite", "second"), coldestFirst());
  }

  /** An idle cell without a note is what a collision leaves. */
  private void becomeFavourite() {
    favourite.offer();
    giveBack(shelf.takeAny());
  }

  private Cell<String> fill(String resource) {
    Cell<String> cell = shelf.takeEmpty();
    cell.resource = resource;
    return cell;
  }

  private void giveBack(Cell<String> cell) {
    cell.offer();
    shelf.note(cell);
  }

  private List<String> coldestFirst() {
    return shelf.coldestFirst().stream().map(idle -> idle.cell().resource).toList();
  }
}
