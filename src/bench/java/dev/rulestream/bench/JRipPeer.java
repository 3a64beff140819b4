package dev.rulestream.bench;

import dev.rulestream.data.CategoricalColumn;
import dev.rulestream.data.Column;
import dev.rulestream.data.Event;
import dev.rulestream.data.Features;
import dev.rulestream.data.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import weka.classifiers.rules.JRip;
import weka.core.Attribute;
import weka.core.DenseInstance;
import weka.core.Instance;
import weka.core.Instances;

/** Weka's JRip at its defaults, on the columns that our learners see. */
public final class JRipPeer {
  static {
    // Weka would otherwise look for plug-in packages, on disk and on the network.
    System.setProperty("weka.packageManager.loadPackages", "false");
    System.setProperty("weka.packageManager.offline", "true");
  }

  private final Snapshot data;
  private final Instances instances;
  private final JRip jrip = new JRip();

  public JRipPeer(Snapshot data) {
    this.data = data;
    ArrayList<Attribute> attributes = new ArrayList<>();
    for (Column column : data.columns()) {
      String name = "a" + attributes.size();
      attributes.add(
          column instanceof CategoricalColumn categorical
              ? new Attribute(
                  name,
                  IntStream.rangeClosed(1, categorical.categoryCount())
                      .mapToObj(categorical::category)
                      .toList())
              : new Attribute(name));
    }
    attributes.add(new Attribute("class", data.classes()));
    instances = new Instances("rows", attributes, data.rowCount());
    instances.setClassIndex(attributes.size() - 1);
    for (int row = 0; row < data.rowCount(); row++) {
      instances.add(instance(data.row(row), data.label(row)));
    }
  }

  public void train() {
    try {
      jrip.buildClassifier(instances);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  /** In the order of the snapshot's classes. */
  public double[] probabilities(Features event) {
    return jrip.distributionForInstance(instance(event, Double.NaN));
  }

  public double accuracy(List<Event> events) {
    return events.stream()
            .filter(
                event ->
                    data.classes()
                        .get(weka.core.Utils.maxIndex(probabilities(event.features())))
                        .equals(event.label()))
            .count()
        / (double) events.size();
  }

  public int rules() {
    return jrip.getRuleset().size() - 1;
  }

  public int conditions() {
    return (int) jrip.getRuleset().stream().mapToDouble(weka.classifiers.rules.Rule::size).sum();
  }

  private Instance instance(Features event, double label) {
    double[] values = new double[instances.numAttributes()];
    for (int i = 0; i < values.length - 1; i++) {
      String name = data.columns().get(i).name();
      Attribute attribute = instances.attribute(i);
      if (attribute.isNumeric()) {
        values[i] = event.number(name);
      } else {
        int code = event.category(name) == null ? -1 : attribute.indexOfValue(event.category(name));
        values[i] = code < 0 ? Double.NaN : code;
      }
    }
    values[values.length - 1] = label;
    Instance instance = new DenseInstance(1, values);
    instance.setDataset(instances);
    return instance;
  }
}
