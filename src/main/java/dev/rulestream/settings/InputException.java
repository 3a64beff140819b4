package dev.rulestream.settings;

/** Something the user gave us is wrong. The message is one line that names the cause. */
public class InputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }
}
