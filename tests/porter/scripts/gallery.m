[X, Y] = meshgrid(-2:0.2:2); Z = X .* exp(-X.^2 - Y.^2); t = linspace(0, 2*pi, 30);
figure('Position', [0 0 1400 1000]); tiledlayout(4, 4);
nexttile; h(1) = plot(t, sin(t), 'o-'); hold on; h(2) = plot(t, cos(t), 'k--'); legend(h, {'sin \theta', 'x^{2}_i'}, 'Location', 'sw'); grid on
nexttile; [C, c] = contour(X, Y, Z, 6); clabel(C, c); hold on; plot(0, 0, 'r*'); title('$\frac{a}{b}$', 'Interpreter', 'latex')
nexttile; contourf(X, Y, Z); colorbar; axis equal
nexttile; surf(X, Y, Z); shading interp; xlabel('x'); zlabel('z'); hold on; plot3(0, 0, 0.5, 'ro')
nexttile; mesh(Z); view(30, 20)
nexttile; bar([1 2; 3 4; 2 1]); set(gca, 'XTickLabel', {'a', 'b', 'c'}, 'FontSize', 8); legend('p', 'q')
nexttile; histogram(sin(t), 5); xline(0, '--r', 'zero'); yline(3)
nexttile; scatter(t, sin(t), 20, t, 'filled'); hold on; scatter(t, cos(t)); text(1, 0, 'here')
nexttile; fplot(@(x) x^2, [-1 1], 'r'); hold on; ezplot('x^3', [-1 1]); fimplicit(@(x, y) x.^2 + y.^2 - 1, [-1 1])
nexttile; fcontour(@(x, y) x.^2 + 2*y.^2, [-1 1 -1 1], 'LineWidth', 2); hold on; quiver(0, 0, 0.5, 0.5)
nexttile; semilogy(exp(-t), 's'); ylim([1e-3 inf]); xticks([1 10])
nexttile; yyaxis left; stairs(t); yyaxis right; stem(cos(t)); ylabel('right')
nexttile; fill([0 1 1], [0 0 1], 'g', 'FaceAlpha', 0.3); hold on; rectangle('Position', [0 0 1 1], 'Curvature', [1 1]); line([0 1], [1 0])
nexttile; imagesc(Z); colormap(jet)
nexttile; errorbar(1:3, [1 2 1], [0.1 0.2 0.3], 'o'); hold on; area(1:3, [0.2 0.5 0.1]); ax = gca; ax.XLabel.String = 'n';
nexttile; polarplot(t, t); sgtitle('Gallery')
